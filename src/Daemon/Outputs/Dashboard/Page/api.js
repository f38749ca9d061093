export const address = path => new URL(path, location.origin + location.pathname);

/** Sends a request to a scanner. Gives the daemon's reason if it is turned down, and otherwise null. */
export async function ask(scanner, request, body) {
  const answer = await fetch(address(`api/scanners/${encodeURIComponent(scanner)}/${request}`), {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify(body),
  }).catch(() => null);
  if (!answer) return 'The daemon cannot be reached. Try again.';
  return answer.ok ? null : await answer.text() || `The daemon refused this (${answer.status}).`;
}
