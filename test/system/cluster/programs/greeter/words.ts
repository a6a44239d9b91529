import { hostname } from "node:os";

export const greeting: string = `greetings from ${hostname()}`;
