// Tells the task named by its argument what it was started with.
import { enroll } from "pvm-ts";

const pvm = await enroll();
const { parent = null, context } = pvm;
const facts = { parent, context, siblings: await pvm.siblings(), cwd: process.cwd(), note: process.env.NOTE };
await pvm.send(Number(process.argv[2]), 1, JSON.stringify(facts));
