function words(text: string): Set<string> {
  return new Set(text.trim().split(/\s+/));
}

/** With C++'s, since its programs include the same header. */
const cKeywords = words(`
  alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t char32_t class
  co_await co_return co_yield compl concept const const_cast consteval constexpr constinit continue decltype
  default delete do double dynamic_cast else enum explicit export extern false float for friend goto if inline
  int long mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected public register
  reinterpret_cast requires restrict return short signed sizeof static static_assert static_cast struct switch
  template this thread_local throw true try typedef typeid typename typeof typeof_unqual union unsigned using
  virtual void volatile wchar_t while xor xor_eq`);

/** Macros of the compiler and of the commonest headers, which would replace a member's name. */
const cMacros = words(`
  linux unix i386 errno stdin stdout stderr complex noreturn NULL EOF I NAN INFINITY HUGE_VAL BUFSIZ EDOM ERANGE
  M_E M_PI RAND_MAX INT_MAX INT_MIN BIG_ENDIAN LITTLE_ENDIAN BYTE_ORDER FD_SETSIZE NFDBITS SEEK_SET SEEK_CUR
  SEEK_END st_atime st_ctime st_mtime`);

/** Types of the headers that pvm3.h brings in, and of those that nearly every program adds. */
const cTypes = words(`
  timeval timespec timezone itimerval itimerspec timex tm stat sigaction sigevent random_data drand48_data
  fd_set fd_mask div_t size_t time_t uint ulong ushort`);

/** Every other name in fpvm3.h starts with PVM. */
const fortranTypeCodes = words("string byte1 integer2 integer4 integer8 real4 real8 complex8 complex16");

/** What the generated TypeScript refers to, and what the language does not let a constant be called. */
const typescriptNames = words(`
  Array ArrayLike BigInt64Array BigUint64Array Buffer Float32Array Float64Array Int16Array Int32Array Number Omit
  Uint8Array Uint16Array Uint32Array MessageType PvmError Unpacker`);

/** What f2c manages; gfortran and flang take 63. */
const MAX_FORTRAN_NAME = 48;

/** Says why a name cannot be used in generated Fortran, if it cannot. Its keywords are not reserved. */
export function fortranObjection(name: string): string | undefined {
  if (!/^[a-z]\w*$/i.test(name)) return "is not a C and Fortran name (a letter, then letters, digits and _)";
  if (name.length > MAX_FORTRAN_NAME)
    return `has ${name.length} characters, and some Fortran compilers take only ${MAX_FORTRAN_NAME}`;
  if (/^pvm/i.test(name)) return "starts with pvm, like the names in pvm3.h and fpvm3.h";
  if (fortranTypeCodes.has(name.toLowerCase())) return `is ${name.toUpperCase()} in fpvm3.h`;
  if (name.toLowerCase() === "int") return "is Fortran's INT function";
  return undefined;
}

export function memberObjection(name: string): string | undefined {
  if (cKeywords.has(name)) return "is a keyword in C or C++";
  if (cMacros.has(name)) return "is a macro in C";
  return undefined;
}

export function structObjection(name: string): string | undefined {
  return cTypes.has(name) ? "is a type in the C library" : memberObjection(name);
}

export function typescriptObjection(name: string): string | undefined {
  if (!/^[A-Z]/.test(name)) return "does not start with a capital letter";
  return typescriptNames.has(name) ? "is used by the generated TypeScript" : undefined;
}
