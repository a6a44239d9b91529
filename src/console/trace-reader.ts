// Decodes the trace messages of tasks and daemons.

import * as tev from "../api/trace.js";
import type { Message, NumberArray, NumberArrayType } from "../task/index.js";

export interface TraceField {
  name: string;
  /** The C type of its elements. */
  type: string;
  isArray: boolean;
  values: (number | bigint | string)[];
}

export interface TraceEvent {
  /** The event's number, with its entry or return bit. */
  id: number;
  name: string;
  fields: TraceField[];
}

interface Layout {
  name: string;
  fields: { name: string; typeCode: number }[];
}

const numberTypes = new Map<number, [cType: string, array: NumberArrayType<NumberArray>, parts?: number]>([
  [tev.TEV_DATA_CPLX, ["float", Float32Array, 2]],
  [tev.TEV_DATA_DCPLX, ["double", Float64Array, 2]],
  [tev.TEV_DATA_DOUBLE, ["double", Float64Array]],
  [tev.TEV_DATA_FLOAT, ["float", Float32Array]],
  [tev.TEV_DATA_INT, ["int", Int32Array]],
  [tev.TEV_DATA_UINT, ["int", Uint32Array]],
  [tev.TEV_DATA_LONG, ["int", BigInt64Array]],
  [tev.TEV_DATA_ULONG, ["int", BigUint64Array]],
  [tev.TEV_DATA_SHORT, ["int", Int16Array]],
  [tev.TEV_DATA_USHORT, ["int", Uint16Array]],
]);

const dataIdNames = new Map<number, string>(
  Object.entries(tev)
    .filter(([name]) => /^TEV_DID_(?!FIRST$|MAX$)/.test(name))
    .map(([name, id]) => [id, name.slice("TEV_DID_".length)]),
);

const nextInt = (message: Message): number => message.unpack(Int32Array, 1)[0];

export class TraceReader {
  /** By sender and event: a sender describes an event once, and may then send only its values. */
  private readonly layouts = new Map<string, Layout>();

  *eventsOf(message: Message): Generator<TraceEvent> {
    while (message.remaining > 0) {
      const mark = nextInt(message);
      if (mark === tev.TEV_MARK_EVENT_DESC) yield this.describedEvent(message);
      else if (mark === tev.TEV_MARK_EVENT_RECORD) yield this.repeatedEvent(message);
      else if (mark === tev.TEV_MARK_USER_EVENT_RECORD) yield userEvent(message);
      else if (mark === tev.TEV_MARK_DATA_ID) skipDictionary(message);
      else if (mark !== tev.TEV_MARK_EVENT_BUFFER && mark !== tev.TEV_MARK_EVENT_BUFFER_END)
        throw new Error(`a trace message has the unknown mark ${mark}`);
    }
  }

  private describedEvent(message: Message): TraceEvent {
    const event: TraceEvent = { id: nextInt(message), name: message.unpackString(), fields: [] };
    const layout: Layout = { name: event.name, fields: [] };
    for (let dataId; (dataId = nextInt(message)) !== tev.TEV_MARK_EVENT_DESC_END;) {
      const field = { name: dataIdNames.get(dataId) ?? `D${dataId}`, typeCode: nextInt(message) };
      layout.fields.push(field);
      event.fields.push(readField(message, field.name, field.typeCode));
    }
    this.layouts.set(`${message.from} ${event.id}`, layout);
    return event;
  }

  private repeatedEvent(message: Message): TraceEvent {
    const id = nextInt(message);
    const layout = this.layouts.get(`${message.from} ${id}`);
    if (!layout) throw new Error(`trace event ${id} was never described`);
    const fields = layout.fields.map(({ name, typeCode }) => readField(message, name, typeCode));
    nextInt(message); // The closing mark.
    return { id, name: layout.name, fields };
  }
}

function userEvent(message: Message): TraceEvent {
  const [id, name] = [nextInt(message), message.unpackString()];
  const fields = ["TS", "TU"].map((field) => readField(message, field, tev.TEV_DATA_INT));
  fields.push({ name: "TID", type: "int", isArray: false, values: [message.from] });
  for (let typeCode; (typeCode = nextInt(message)) !== tev.TEV_MARK_USER_EVENT_RECORD_END;)
    fields.push(readField(message, `USR${fields.length - 3}`, typeCode));
  return { id, name, fields };
}

function skipDictionary(message: Message): void {
  while (nextInt(message) !== tev.TEV_MARK_DATA_ID_END) {
    message.unpackString();
    message.unpackString();
  }
}

function readField(message: Message, name: string, typeCode: number): TraceField {
  const isArray = (typeCode & tev.TEV_DATA_ARRAY) !== 0;
  const count = isArray ? nextInt(message) : 1;
  const element = typeCode & ~tev.TEV_DATA_ARRAY;
  if (element === tev.TEV_DATA_BYTE)
    return {
      name,
      type: "char",
      isArray: false,
      values: [Buffer.from(message.unpack(Uint8Array, count)).toString()],
    };
  if (element === tev.TEV_DATA_STRING) {
    const values: string[] = [];
    while (values.length < count) values.push(message.unpackString());
    return { name, type: "char", isArray, values };
  }
  const numberType = numberTypes.get(element);
  if (!numberType) throw new Error(`a trace event has the unknown type ${typeCode}`);
  const [type, array, parts = 1] = numberType;
  return { name, type, isArray: isArray || parts > 1, values: [...message.unpack(array, count * parts)] };
}
