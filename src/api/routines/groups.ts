import type { Data, InOut, Int, Out, ReduceOperation, Ref, RootData } from "../kinds.js";
import type { DataType, GroupName, ItemCount, RootInstance, Status, Tag, TaskId } from "../meanings.js";

/** Groups */
export interface Groups {
  /**
   * Joins a group, making it if need be.
   * @returns inum The caller's instance number, the lowest that is free.
   * @throws PvmNullGroup PvmDupGroup PvmSysErr
   */
  joingroup(group: GroupName): Int;

  /**
   * Leaves a group.
   * @throws PvmNullGroup PvmNoGroup PvmNotInGroup PvmSysErr
   */
  lvgroup(group: GroupName): Status;

  /**
   * Counts a group's members.
   * @returns size The number of members.
   * @throws PvmNullGroup PvmNoGroup PvmSysErr
   */
  gsize(group: GroupName): Int;

  /**
   * Finds a member by its instance number.
   * @param inum The instance number.
   * @returns tid The member's tid.
   * @throws PvmNullGroup PvmNoGroup PvmNoInst PvmSysErr
   */
  gettid(group: GroupName, inum: Int): Int;

  /**
   * Finds a member's instance number.
   * @returns inum The instance number.
   * @throws PvmNullGroup PvmNoGroup PvmNotInGroup PvmSysErr
   */
  getinst(group: GroupName, tid: TaskId): Int;

  /**
   * Waits until a number of members have made the same call.
   * @param count How many, or -1 for the group's present size.
   * @throws PvmNullGroup PvmNoGroup PvmNotInGroup PvmMismatch PvmSysErr
   */
  barrier(group: GroupName, count: Int): Status;

  /**
   * Waits until a number of members have made the same call, then fixes the membership.
   * @param size How many, or -1 for the group's present size.
   * @returns info The size of the frozen group.
   * @throws PvmNullGroup PvmNoGroup PvmNotInGroup PvmMismatch PvmDupGroup PvmSysErr
   */
  freezegroup(group: GroupName, size: Int): Int;

  /**
   * Sends the send buffer to every member but the caller, who need not be one.
   * @throws PvmNullGroup PvmNoGroup PvmNoInst PvmNoBuf PvmSysErr
   * @sends
   */
  bcast(group: GroupName, msgtag: Tag): Status;

  /**
   * Combines every member's array, item by item, at the root. All the members must call it.
   * @param func PvmSum, PvmProduct, PvmMax, PvmMin, or a commutative and associative function with their
   * arguments. Fortran must declare it EXTERNAL.
   * @param data The caller's items. The root's become the result; the others' may be overwritten.
   * @throws PvmBadParam PvmNullGroup PvmNoGroup PvmNotInGroup PvmNoInst PvmSysErr
   */
  reduce(
    func: ReduceOperation,
    data: InOut<Data<"count", "datatype">>,
    count: ItemCount,
    datatype: DataType,
    msgtag: Tag,
    group: GroupName,
    rootginst: RootInstance,
  ): Status;

  /**
   * Collects every member's array at the root, in instance order. All the members must call it.
   * @param result At the root, room for every member's items.
   * @param data The caller's items.
   * @param count The number of items from each member.
   * @throws PvmBadParam PvmNullGroup PvmNoGroup PvmNotInGroup PvmNoInst PvmSysErr
   */
  gather(
    result: Out<RootData<"count", "datatype", "group", "rootginst">>,
    data: Data<"count", "datatype">,
    count: ItemCount,
    datatype: DataType,
    msgtag: Tag,
    group: GroupName,
    rootginst: RootInstance,
  ): Status;

  /**
   * Deals out the root's array to the members, in instance order. All the members must call it.
   * @param result Room for the caller's share.
   * @param data At the root, every member's items.
   * @param count The number of items for each member.
   * @throws PvmBadParam PvmNullGroup PvmNoGroup PvmNotInGroup PvmNoInst PvmSysErr
   */
  scatter(
    result: Out<Data<"count", "datatype">>,
    data: RootData<"count", "datatype", "group", "rootginst">,
    count: ItemCount,
    datatype: DataType,
    msgtag: Tag,
    group: GroupName,
    rootginst: RootInstance,
  ): Status;

  /**
   * Adds two arrays, as an operation for pvm_reduce.
   * @param x The first operands, and the results.
   * @param y The second operands.
   * @throws PvmBadParam
   * @c PvmSum
   * @fortran pvmsum
   * @operation
   */
  PvmSum(
    datatype: Ref<DataType>,
    x: InOut<Data<"num", "datatype">>,
    y: Data<"num", "datatype">,
    num: Ref<ItemCount>,
    info: Out<Status>,
  ): void;

  /**
   * Multiplies two arrays item by item, as an operation for pvm_reduce.
   * @param x The first operands, and the results.
   * @param y The second operands.
   * @throws PvmBadParam
   * @c PvmProduct
   * @fortran pvmproduct
   * @operation
   */
  PvmProduct(
    datatype: Ref<DataType>,
    x: InOut<Data<"num", "datatype">>,
    y: Data<"num", "datatype">,
    num: Ref<ItemCount>,
    info: Out<Status>,
  ): void;

  /**
   * Keeps the greater of each pair of items, as an operation for pvm_reduce.
   * @param x The first operands, and the results.
   * @param y The second operands.
   * @throws PvmBadParam
   * @c PvmMax
   * @fortran pvmmax
   * @operation
   */
  PvmMax(
    datatype: Ref<DataType>,
    x: InOut<Data<"num", "datatype">>,
    y: Data<"num", "datatype">,
    num: Ref<ItemCount>,
    info: Out<Status>,
  ): void;

  /**
   * Keeps the lesser of each pair of items, as an operation for pvm_reduce.
   * @param x The first operands, and the results.
   * @param y The second operands.
   * @throws PvmBadParam
   * @c PvmMin
   * @fortran pvmmin
   * @operation
   */
  PvmMin(
    datatype: Ref<DataType>,
    x: InOut<Data<"num", "datatype">>,
    y: Data<"num", "datatype">,
    num: Ref<ItemCount>,
    info: Out<Status>,
  ): void;
}
