import type { Format, Items, Text } from "../kinds.js";
import type { BufferId, ItemCount, Status, Stride } from "../meanings.js";

/** Packing */
export interface Packing {
  /**
   * Packs bytes. The default encoding pads each call to a multiple of 4 bytes, so unpack with the same
   * counts.
   * @param xp The first item.
   * @throws PvmBadParam PvmNoBuf PvmNoMem
   * @fortran none
   */
  pkbyte(xp: Items<"char", "nitem", "stride">, nitem: ItemCount, stride: Stride): Status;

  /**
   * Packs shorts.
   * @param xp The first item.
   * @throws PvmBadParam PvmNoBuf PvmNoMem
   * @fortran none
   */
  pkshort(xp: Items<"short", "nitem", "stride">, nitem: ItemCount, stride: Stride): Status;

  /**
   * Packs unsigned shorts.
   * @param xp The first item.
   * @throws PvmBadParam PvmNoBuf PvmNoMem
   * @fortran none
   */
  pkushort(xp: Items<"unsigned short", "nitem", "stride">, nitem: ItemCount, stride: Stride): Status;

  /**
   * Packs ints.
   * @param xp The first item.
   * @throws PvmBadParam PvmNoBuf PvmNoMem
   * @fortran none
   */
  pkint(xp: Items<"int", "nitem", "stride">, nitem: ItemCount, stride: Stride): Status;

  /**
   * Packs unsigned ints.
   * @param xp The first item.
   * @throws PvmBadParam PvmNoBuf PvmNoMem
   * @fortran none
   */
  pkuint(xp: Items<"unsigned int", "nitem", "stride">, nitem: ItemCount, stride: Stride): Status;

  /**
   * Packs longs. The default encoding holds 32 bits of each; use PvmDataRaw for wider values.
   * @param xp The first item.
   * @throws PvmBadParam PvmNoBuf PvmNoMem PvmOverflow
   * @fortran none
   */
  pklong(xp: Items<"long", "nitem", "stride">, nitem: ItemCount, stride: Stride): Status;

  /**
   * Packs unsigned longs. The default encoding holds 32 bits of each; use PvmDataRaw for wider values.
   * @param xp The first item.
   * @throws PvmBadParam PvmNoBuf PvmNoMem PvmOverflow
   * @fortran none
   */
  pkulong(xp: Items<"unsigned long", "nitem", "stride">, nitem: ItemCount, stride: Stride): Status;

  /**
   * Packs floats.
   * @param xp The first item.
   * @throws PvmBadParam PvmNoBuf PvmNoMem
   * @fortran none
   */
  pkfloat(xp: Items<"float", "nitem", "stride">, nitem: ItemCount, stride: Stride): Status;

  /**
   * Packs doubles.
   * @param xp The first item.
   * @throws PvmBadParam PvmNoBuf PvmNoMem
   * @fortran none
   */
  pkdouble(xp: Items<"double", "nitem", "stride">, nitem: ItemCount, stride: Stride): Status;

  /**
   * Packs complex numbers, each two floats.
   * @param xp The first item.
   * @throws PvmBadParam PvmNoBuf PvmNoMem
   * @fortran none
   */
  pkcplx(xp: Items<"float", "nitem", "stride", 2>, nitem: ItemCount, stride: Stride): Status;

  /**
   * Packs complex numbers, each two doubles.
   * @param xp The first item.
   * @throws PvmBadParam PvmNoBuf PvmNoMem
   * @fortran none
   */
  pkdcplx(xp: Items<"double", "nitem", "stride", 2>, nitem: ItemCount, stride: Stride): Status;

  /**
   * Packs a string, as its length with the NUL and then its bytes.
   * @param sp The string.
   * @throws PvmBadParam PvmNoBuf PvmNoMem
   * @fortran none
   */
  pkstr(sp: Text): Status;

  /**
   * Packs values as a format describes. A conversion is "%", then optionally a count and "." and a stride
   * ("*" takes either from the arguments), the modifiers h, l and u, and one of c (byte), d (integer), f
   * (real), x (complex) and s (string). An item with a count is passed by address, and any other by value.
   * A leading "%+" takes an encoding and calls pvm_initsend.
   * @param fmt The format.
   * @throws PvmBadParam PvmNoBuf PvmNoMem
   * @fortran none
   */
  packf(fmt: Format, ...values: unknown[]): Status;

  /**
   * Packs a whole message, with its header, for pvm_upkmesg.
   * @throws PvmBadParam PvmNoBuf PvmNoSuchBuf
   * @sends bufid
   */
  pkmesg(bufid: BufferId): Status;

  /**
   * Appends the body of a message of the same encoding.
   * @throws PvmBadParam PvmNoBuf PvmNoSuchBuf PvmMismatch
   * @sends bufid
   */
  pkmesgbody(bufid: BufferId): Status;
}
