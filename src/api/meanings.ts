// Names for the parameters that recur. Each comment describes a parameter that has no @param of its own.
import type { Int, LiveTask, OmittableInt, ShortText, Text, TypeCode } from "./kinds.js";

/** PvmOk, or a negative error code. */
export type Status = Int;
/** PvmOk, or a negative error code. */
export type OmittableStatus = OmittableInt;
/** The tid of a task. */
export type TaskId = LiveTask;
/** The tid of the task to send to. */
export type Destination = Int;
/** The sender's tid, or -1 for any. */
export type SourcePattern = Int;
/** The tid of a host's daemon. */
export type HostId = Int;
/** The name of a host. */
export type HostName = Text;
/** The id of a message buffer. */
export type BufferId = Int;
/** PvmDataDefault, PvmDataRaw, PvmDataInPlace or PvmDataTrace. */
export type Encoding = Int;
/** The message's tag, 0 or more. */
export type Tag = Int;
/** The tag to match, or -1 for any. */
export type TagPattern = Int;
/** A message context. */
export type Context = Int;
/** The number of items. */
export type ItemCount = Int;
/** The distance from one item to the next, in items. */
export type Stride = Int;
/** The type of the items: a PVM_ code in C; BYTE1, INTEGER4, REAL8 and so on in Fortran. */
export type DataType = TypeCode;
/** The name of the group. */
export type GroupName = ShortText;
/** The instance number of the root, the same in every member's call. */
export type RootInstance = Int;
/** The name of the mailbox class. */
export type ClassName = Text;
/** The entry's index within its class. */
export type EntryIndex = Int;
/** A sum of PvmMbox flags. */
export type MailboxFlags = Int;
/** An option, such as PvmRoute or PvmAutoErr. */
export type Option = Int;
/** PvmTaskSelf for this task, or PvmTaskChild for the tasks that it spawns from now on. */
export type MaskOwner = Int;
