// Lets `nmref conform --start point` drive fmin's nelderMead.
import { readSync, writeSync } from "node:fs";
import "fmin"; // version 0.0.4 exports nothing, and sets globalThis.fmin

// fmin's shrink loop assigns to an undeclared `i`. With this option, there is one to assign to.
if (process.argv.includes("--declare-i")) globalThis.i = 0;

const buffer = Buffer.alloc(65536);
let pending = "";

function fields() {
  while (!pending.includes("\n")) {
    const size = readSync(0, buffer);
    if (size === 0) process.exit();
    pending += buffer.toString("ascii", 0, size);
  }
  const line = pending.slice(0, pending.indexOf("\n"));
  pending = pending.slice(line.length + 1);
  return line.split(" ").map(Number);
}

const say = (word, x) => writeSync(1, `${word} ${x.join(" ")}\n`);

for (;;) {
  const [, , n, xtol, ftol, budget] = fields();
  const [, x0] = Array.from({ length: n + 2 }, fields);
  const options = {
    minErrorDelta: ftol || Number.MIN_VALUE, // fmin takes 0 to mean its default
    minTolerance: xtol || Number.MIN_VALUE,
    maxIterations: Infinity,
  };
  const seen = []; // fmin has no limit on evaluations, so the budget is kept here
  const spent = new Error();
  const f = (x) => {
    if (seen.length === budget) throw spent;
    say("eval", x);
    seen.push({ x: [...x], f: fields()[0] });
    return seen.at(-1).f;
  };
  try {
    say("done", fmin.nelderMead(f, x0, options).x);
  } catch (error) {
    if (error === spent) say("done", seen.reduce((a, b) => (b.f < a.f ? b : a)).x);
    else say("error", [error]);
  }
}
