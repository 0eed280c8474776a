/** A name that no other edit or request has. A page that is not served securely lacks `crypto.randomUUID`. */
export function newId(): string {
  return crypto.randomUUID?.() ?? crypto.getRandomValues(new Uint32Array(4)).join("-");
}
