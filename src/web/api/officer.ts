// Where nobody signs in, the officer gives a name once. The browser keeps it, and sends it with each request.
const KEY = 'fhirtrace-officer';

export function readOfficer(): string {
  return localStorage.getItem(KEY) ?? '';
}

export function keepOfficer(name: string): void {
  localStorage.setItem(KEY, name.trim().toWellFormed());
}
