// The vocabulary of requests.ts. A field is a number (a 32-bit integer), a string, a record, an array
// (a count, then the items), or one of the types below.

/** A request and its reply; `never` if the daemon sends none. */
export interface Exchange<Tag extends number, Request, Reply> {
  tag: Tag;
  request: Request;
  reply: Reply;
}

/** A body with no fields. */
export type Empty = Record<string, never>;

/** This body, or a lone negative error code. */
export type OrError<Body> = Body | number;

/** Items up to the end of the message, with no count. */
export type Rest<Item> = Item[];

/** The count of a later array, which then has none of its own. Codecs fill it in. */
export type CountOf<Field extends string> = number & { readonly counts?: Field };

/** An integer that is always 0. Codecs fill it in. */
export type Zero = 0;
