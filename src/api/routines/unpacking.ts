import type { Format, Int, Items, Out, TextBuffer } from "../kinds.js";
import type { ItemCount, Status, Stride } from "../meanings.js";

/** Unpacking */
export interface Unpacking {
  /**
   * Unpacks bytes.
   * @param xp Where the first item goes.
   * @throws PvmBadParam PvmNoBuf PvmNoData PvmBadMsg
   * @fortran none
   */
  upkbyte(xp: Out<Items<"char", "nitem", "stride">>, nitem: ItemCount, stride: Stride): Status;

  /**
   * Unpacks shorts.
   * @param xp Where the first item goes.
   * @throws PvmBadParam PvmNoBuf PvmNoData PvmBadMsg
   * @fortran none
   */
  upkshort(xp: Out<Items<"short", "nitem", "stride">>, nitem: ItemCount, stride: Stride): Status;

  /**
   * Unpacks unsigned shorts.
   * @param xp Where the first item goes.
   * @throws PvmBadParam PvmNoBuf PvmNoData PvmBadMsg
   * @fortran none
   */
  upkushort(xp: Out<Items<"unsigned short", "nitem", "stride">>, nitem: ItemCount, stride: Stride): Status;

  /**
   * Unpacks ints.
   * @param xp Where the first item goes.
   * @throws PvmBadParam PvmNoBuf PvmNoData PvmBadMsg
   * @fortran none
   */
  upkint(xp: Out<Items<"int", "nitem", "stride">>, nitem: ItemCount, stride: Stride): Status;

  /**
   * Unpacks unsigned ints.
   * @param xp Where the first item goes.
   * @throws PvmBadParam PvmNoBuf PvmNoData PvmBadMsg
   * @fortran none
   */
  upkuint(xp: Out<Items<"unsigned int", "nitem", "stride">>, nitem: ItemCount, stride: Stride): Status;

  /**
   * Unpacks longs.
   * @param xp Where the first item goes.
   * @throws PvmBadParam PvmNoBuf PvmNoData PvmBadMsg
   * @fortran none
   */
  upklong(xp: Out<Items<"long", "nitem", "stride">>, nitem: ItemCount, stride: Stride): Status;

  /**
   * Unpacks unsigned longs.
   * @param xp Where the first item goes.
   * @throws PvmBadParam PvmNoBuf PvmNoData PvmBadMsg
   * @fortran none
   */
  upkulong(xp: Out<Items<"unsigned long", "nitem", "stride">>, nitem: ItemCount, stride: Stride): Status;

  /**
   * Unpacks floats.
   * @param xp Where the first item goes.
   * @throws PvmBadParam PvmNoBuf PvmNoData PvmBadMsg
   * @fortran none
   */
  upkfloat(xp: Out<Items<"float", "nitem", "stride">>, nitem: ItemCount, stride: Stride): Status;

  /**
   * Unpacks doubles.
   * @param xp Where the first item goes.
   * @throws PvmBadParam PvmNoBuf PvmNoData PvmBadMsg
   * @fortran none
   */
  upkdouble(xp: Out<Items<"double", "nitem", "stride">>, nitem: ItemCount, stride: Stride): Status;

  /**
   * Unpacks complex numbers, each two floats.
   * @param xp Where the first item goes.
   * @throws PvmBadParam PvmNoBuf PvmNoData PvmBadMsg
   * @fortran none
   */
  upkcplx(xp: Out<Items<"float", "nitem", "stride", 2>>, nitem: ItemCount, stride: Stride): Status;

  /**
   * Unpacks complex numbers, each two doubles.
   * @param xp Where the first item goes.
   * @throws PvmBadParam PvmNoBuf PvmNoData PvmBadMsg
   * @fortran none
   */
  upkdcplx(xp: Out<Items<"double", "nitem", "stride", 2>>, nitem: ItemCount, stride: Stride): Status;

  /**
   * Unpacks a string.
   * @param sp Room for the whole string and its NUL.
   * @throws PvmBadParam PvmNoBuf PvmNoData PvmBadMsg
   * @fortran none
   */
  upkstr(sp: Out<TextBuffer>): Status;

  /**
   * Unpacks values as a format describes. The format is that of pvm_packf, but every item is passed by
   * address.
   * @param fmt The format.
   * @throws PvmBadParam PvmNoBuf PvmNoData PvmBadMsg
   * @fortran none
   */
  unpackf(fmt: Format, ...values: unknown[]): Status;

  /**
   * Unpacks a message that pvm_pkmesg packed, into a new buffer.
   * @returns newbufid The new buffer's id.
   * @throws PvmNoBuf PvmNoData PvmNoMem
   * @fortran none
   */
  upkmesg(): Int;
}
