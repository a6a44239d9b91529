/** How a Fortran compiler, with its flags, calls a subroutine. */
export interface Profile {
  name: string;
  symbols: "underscore" | "bare" | "upper";
  /** Bytes in a default INTEGER. */
  integerBytes: 4 | 8;
  /** Bytes in a default REAL. */
  realBytes: 4 | 8;
}

export type Traits = Omit<Profile, "name">;

const usual: Traits = { symbols: "underscore", integerBytes: 4, realBytes: 4 };

/** These compilers call alike, since the wrappers read only 32 bits of a hidden length. */
const compilers = ["gfortran", "flang", "f2c"];

const variations: Record<string, Partial<Traits>> = {
  "no-underscore": { symbols: "bare" },
  "upper-case": { symbols: "upper" },
  "integer-8": { integerBytes: 8 },
  "real-8": { realBytes: 8 },
};

export const profileNames = [...compilers, ...Object.keys(variations)];

export const defaultProfile: Profile = { name: compilers[0], ...usual };

/** The profile with these traits, under its shortest name. */
export function profileWith(traits: Traits): Profile {
  const parts = Object.entries(variations)
    .filter(([, variation]) =>
      Object.entries(variation).every(([key, value]) => traits[key as keyof Traits] === value),
    )
    .map(([name]) => name);
  return { ...traits, name: parts.join("+") || defaultProfile.name };
}

/** Looks up one name, or several joined by "+". */
export function profileNamed(name: string): Profile {
  const traits = { ...usual };
  for (const part of name.split("+")) {
    if (!profileNames.includes(part))
      throw new Error(
        `there is no Fortran profile "${part}"; choose from ${profileNames.join(", ")}, or join several with "+"`,
      );
    if (variations[part]?.symbols && traits.symbols !== usual.symbols)
      throw new Error(`the Fortran profile "${name}" spells symbols in two ways; keep one`);
    Object.assign(traits, variations[part]);
  }
  return profileWith(traits);
}

/** The linker's name for a subroutine. */
export function symbolOf(subroutine: string, { symbols }: Profile): string {
  if (symbols === "upper") return subroutine.toUpperCase();
  return symbols === "bare" ? subroutine : `${subroutine}_`;
}

/** Whether some default type is wider in memory than its PVM type code says. */
export function isWide({ integerBytes, realBytes }: Profile): boolean {
  return integerBytes === 8 || realBytes === 8;
}
