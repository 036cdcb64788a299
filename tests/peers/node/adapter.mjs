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
    maxIterations: Math.max(1, budget - n - 1), // it has no limit on evaluations
  };
  try {
    say("done", fmin.nelderMead((x) => (say("eval", x), fields()[0]), x0, options).x);
  } catch (error) {
    say("error", [error]);
  }
}
