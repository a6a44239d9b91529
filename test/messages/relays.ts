// Writes the programs of the round trip. Each unpacks a message with the generated code and packs it for
// the next. A mistake made both ways would survive that, so each also reports what its variables hold.
import { SCALARS, type Field, type Shape } from "./random-schema.js";

export interface Sample {
  shape: Shape;
  value: object;
  raw: boolean;
}

/** One number or string of a value, and the way to it. */
export interface Leaf {
  path: { name: string; indices: number[] }[];
  field: Field;
  value: unknown;
}

export function leavesOf({ fields }: Shape, record, above: Leaf["path"] = []): Leaf[] {
  return fields.flatMap((field) => {
    const visit = (value, indices: number[]): Leaf[] => {
      if (indices.length < field.dimensions.length)
        return value.flatMap((item, i) => visit(item, [...indices, i]));
      const path = [...above, { name: field.name, indices }];
      return field.record ? leavesOf(field.record, value, path) : [{ path, field, value }];
    };
    return visit(record[field.name], []);
  });
}

const COPY = 2;
const REPORT = 3;

export function cRelay(samples: Sample[]): string {
  const report = ({ path, field }: Leaf) => {
    const place = `m.${path.map(({ name, indices }) => name + indices.map((i) => `[${i}]`).join("")).join(".")}`;
    if (field.type === "CString") return `pvm_pkbyte(${place}, strlen(${place}) + 1, 1);`;
    if (field.type === "FortranString") return `pvm_pkbyte(${place}, sizeof ${place}, 1);`;
    return `pvm_pk${SCALARS[field.type].c}((void *)&${place}, 1, 1);`;
  };
  const steps = samples.map(({ shape, value, raw }) => {
    const name = shape.name.toLowerCase();
    return `{
      struct ${name} m;
      pvm_recv(-1, ${shape.name.toUpperCase()}_TAG);
      status = unpack_${name}(&m);
      pvm_initsend(${Number(raw)});
      status |= pack_${name}(&m);
      pvm_send(next, ${shape.tag});
      pvm_send(pvm_parent(), ${COPY});
      pvm_initsend(PvmDataRaw);
      pvm_pkint(&status, 1, 1);
      ${leavesOf(shape, value).map(report).join("\n")}
      pvm_send(pvm_parent(), ${REPORT});
    }`;
  });
  return `#include "messages.h"
    int main(void) {
      int next, status;
      pvm_recv(pvm_parent(), 1);
      pvm_upkint(&next, 1, 1);
      ${steps.join("\n")}
      return pvm_exit();
    }\n`;
}

const subscripts = (numbers: number[]) => (numbers.length > 0 ? `(${numbers.toReversed().join(",")})` : "");
const element = (indices: number[]) => subscripts(indices.map((index) => index + 1));

/** Declarations as docs/messages.md describes the Fortran 77 arguments. */
function spread(
  { fields }: Shape,
  prefix = "",
  outer: number[] = [],
): { name: string; declaration: string }[] {
  return fields.flatMap(({ name: own, type, length, record, dimensions }) => {
    const name = prefix + own;
    const sizes = [...outer, ...dimensions.map(({ size }) => size)];
    const count = { name: `${name}_count`, declaration: `integer ${name}_count${subscripts(outer)}` };
    const declaration = `${SCALARS[type]?.f77 ?? `character*${length}`} ${name}${subscripts(sizes)}`;
    const rest = record ? spread(record, `${name}_`, sizes) : [{ name, declaration }];
    return dimensions[0]?.count === "" ? [count, ...rest] : rest;
  });
}

/** Free-form source in both dialects; the Fortran 77 one calls the fixed-form subroutines. */
export function fortranRelay(samples: Sample[], dialect: 77 | 90): string {
  const report = ({ path, field }: Leaf) => {
    const place =
      dialect === 90
        ? `m%${path.map(({ name, indices }) => name + element(indices)).join("%")}`
        : path.map(({ name }) => name).join("_") + element(path.flatMap(({ indices }) => indices));
    return `call pvmfpack(${SCALARS[field.type]?.code ?? "STRING"}, ${place}, ${field.type in SCALARS ? 1 : `len(${place})`}, 1, info)`;
  };
  const steps = samples.map(({ shape, value, raw }, index) => {
    const name = shape.name.toLowerCase();
    const variables = dialect === 90 ? [{ name: "m", declaration: `type(${name}_t) m` }] : spread(shape);
    const list = variables.map((variable) => variable.name).join(", &\n");
    return `subroutine step${index}(master, next)
      ${dialect === 90 ? "use messages_mod" : "include 'messages.inc'"}
      include 'fpvm3.h'
      ${variables.map(({ declaration }) => declaration).join("\n")}
      call pvmfrecv(-1, ${shape.name}_TAG, info)
      call unpack_${name}(${list}, in)
      call pvmfinitsend(${Number(raw)}, info)
      call pack_${name}(${list}, iout)
      call pvmfsend(next, ${shape.tag}, info)
      call pvmfsend(master, ${COPY}, info)
      call pvmfinitsend(PVMRAW, info)
      call pvmfpack(INTEGER4, ior(in, iout), 1, 1, info)
      ${leavesOf(shape, value).map(report).join("\n")}
      call pvmfsend(master, ${REPORT}, info)
      end`;
  });
  return `${steps.join("\n")}
    include 'fpvm3.h'
    call pvmfparent(master)
    call pvmfrecv(master, 1, info)
    call pvmfunpack(INTEGER4, next, 1, 1, info)
    ${samples.map((_, index) => `call step${index}(master, next)`).join("\n")}
    call pvmfexit(info)
    end\n`;
}
