/**
 * Elements by the path of their parent. An element is its type, with `*` if it repeats and the
 * targets of a reference in brackets. `{}` has children listed under its own path, and `@Path`
 * shares those of another.
 */
export type ElementTable = Record<string, Record<string, string>>;
