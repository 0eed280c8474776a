import { isMessage } from "@bufbuild/protobuf";

/** Puts the responses to a query together: lists and arrays are appended, and the same is done within messages. */
export function merge<T extends object>(parts: T[]): T {
  const whole: Record<string, unknown> = {};
  for (const key of new Set(parts.flatMap(Object.keys))) {
    const values = parts.map((part) => (part as Record<string, unknown>)[key]).filter((value) => value !== undefined);
    whole[key] = mergeField(values);
  }
  return whole as T;
}

/** The result has a buffer of its own, so any typed array can view it. */
export function concat(parts: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

function mergeField(values: unknown[]): unknown {
  const [first] = values;
  if (first instanceof Uint8Array) {
    return concat(values as Uint8Array[]);
  }
  if (Array.isArray(first)) {
    return values.flat();
  }
  if (isMessage(first)) {
    return merge(values as object[]);
  }
  if (typeof first === "object") {
    return Object.assign({}, ...values);
  }
  return values.find(Boolean) ?? first;
}

/** Appends each item that is marked as continued to the one before. */
export function joined<T extends { continued: boolean }>(items: T[]): T[] {
  const wholes: T[][] = [];
  for (const part of items) {
    if (!part.continued) {
      wholes.push([]);
    }
    wholes[wholes.length - 1].push(part);
  }
  return wholes.map((parts) => ({ ...merge(parts), continued: false }));
}

export async function gather<T extends object>(responses: AsyncIterable<T>): Promise<T> {
  const parts: T[] = [];
  for await (const response of responses) {
    parts.push(response);
  }
  return merge(parts);
}
