const KEY = 'fhirtrace-token';

export function readToken(): string | null {
  return sessionStorage.getItem(KEY);
}

/** Reloads the page, so that nothing read with one token is left for the next. */
export function switchToken(token: string | undefined): void {
  if (token) sessionStorage.setItem(KEY, token);
  else sessionStorage.removeItem(KEY);
  location.reload();
}
