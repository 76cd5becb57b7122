const MAX_DEPTH = 4;
const MAX_ITEMS = 100;
const MAX_CHARACTERS = 10_000;

/** A value on one line, for a person. Like Deno's console, it leaves out what is deep or long. */
export function inspect(value: unknown, parents: unknown[] = []): string {
  if (typeof value === "string") {
    if (parents.length === 0) return value;
    return JSON.stringify(value.length > MAX_CHARACTERS ? `(${value.length} characters)` : value);
  }
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return `[Function: ${value.name || "anonymous"}]`;
  if (typeof value !== "object" || value === null) return Object.is(value, -0) ? "-0" : String(value);
  if (parents.includes(value)) return "[Circular]";
  if (value instanceof Error) return `${String(value)}\n${framesOf(value)}`.trimEnd();
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? "Invalid Date" : value.toISOString();
  if (value instanceof RegExp) return String(value);

  const kind = (Object.getPrototypeOf(value) as object | null)?.constructor?.name ?? "Object";
  if (parents.length > MAX_DEPTH) return `[${kind}]`;
  const inner = (member: unknown) => inspect(member, [...parents, value]);
  if (value instanceof ArrayBuffer) return `ArrayBuffer(${value.byteLength})`;
  if (Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value)) {
    const list = value as unknown[];
    const items = Array.from({ length: Math.min(list.length, MAX_ITEMS) }, (_, index) => inner(list[index]));
    return `${kind === "Array" ? "" : `${kind}(${list.length}) `}${enclose("[]", items, list.length)}`;
  }
  if (value instanceof Map) {
    const items = [...value].slice(0, MAX_ITEMS).map(([key, member]) => `${inner(key)} => ${inner(member)}`);
    return `Map(${value.size}) ${enclose("{}", items, value.size)}`;
  }
  if (value instanceof Set) {
    return `Set(${value.size}) ${enclose("{}", [...value].slice(0, MAX_ITEMS).map(inner), value.size)}`;
  }
  const keys = Object.keys(value);
  const items = keys.slice(0, MAX_ITEMS).map((key) => {
    const property = Object.getOwnPropertyDescriptor(value, key);
    const shown = property && "get" in property ? "[Getter]" : inner(property?.value);
    return `${/^[a-z_$][\w$]*$/i.test(key) ? key : JSON.stringify(key)}: ${shown}`;
  });
  return `${kind === "Object" ? "" : `${kind} `}${enclose("{}", items, keys.length)}`;
}

/** The frames that lie in the source itself. */
function framesOf(error: Error): string {
  const frames = String(error.stack).split("\n");
  return frames
    .filter((frame) => /[( ]source:\d/.test(frame))
    .slice(0, 10)
    .join("\n");
}

function enclose(brackets: string, items: string[], count: number): string {
  if (count === 0) return brackets;
  const all = count > items.length ? [...items, `... ${count - items.length} more items`] : items;
  return `${brackets[0]} ${all.join(", ")} ${brackets[1]}`;
}
