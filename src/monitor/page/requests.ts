// Addresses are relative, so they carry the token that is in the page's own.

import type { Actions, State, View, ViewRequest } from "../server/protocol.js";

async function ask(address: string, options?: RequestInit): Promise<Response> {
  const response = await fetch(address, options);
  if (!response.ok) throw new Error(await response.text());
  return response;
}

export async function fetchState(firstLine: number): Promise<State> {
  return (await ask(`state?firstLine=${firstLine}`)).json();
}

export async function fetchView(request: ViewRequest): Promise<View> {
  const query = new URLSearchParams(Object.entries(request).map(([name, value]) => [name, String(value)]));
  return (await ask(`view?${query}`)).json();
}

export async function act<Name extends keyof Actions>(name: Name, body: Actions[Name]): Promise<void> {
  await ask(name, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(body),
  });
}
