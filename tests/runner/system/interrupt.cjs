// Preloaded into mdtest. Sends it STOP_WITH before its STOP_AT-th step in the writing of a file, or halfway through one.
const fs = require("node:fs");
const { syncBuiltinESMExports } = require("node:module");

const real = { ...fs };
let steps;

function step() {
  if (steps !== undefined && ++steps === Number(process.env.STOP_AT))
    process.kill(process.pid, process.env.STOP_WITH ?? "SIGKILL");
}

for (const name of ["openSync", "fchmodSync", "fsyncSync", "ftruncateSync", "renameSync", "rmSync", "writeSync"]) {
  fs[name] = (...args) => {
    const isTemporary = /\.mdtest-.*\.(new|old)$/.test(String(args[0]));
    if (isTemporary) steps ??= 0;
    if (isTemporary || (typeof args[0] === "number" && args[0] > 2)) step();
    // A short write, so that the next step finds half of the bytes on the disk.
    if (name === "writeSync" && args[3] > 1000) args[3] = Math.ceil(args[3] * 0.9);
    return real[name](...args);
  };
}
syncBuiltinESMExports();
