// Makes a capture in each format.

import { execFileSync } from "node:child_process";
import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";

const SAMPLE_NS = 40;

/** Samples of three frames of eight pixels, one with a pause in it. */
const SAMPLES = [0, 1, 2, 3].flatMap((frame) => {
  const bits = Array.from({ length: frame < 3 ? 192 : 0 }, (_, bit) => {
    const high = (bit * bit + frame) % 7 < 3 ? 20 : 9;
    return Array.from({ length: frame === 1 && bit === 95 ? 350 : 31 }, (_, at) => Number(at < high));
  });
  return [...Array(8000).fill(0), ...bits.flat()];
});
const CHANGES = SAMPLES.flatMap((level, at) => (level === SAMPLES[at - 1] ? [] : [{ ns: at * SAMPLE_NS, level }]));
const END_NS = SAMPLES.length * SAMPLE_NS;

/** @param {string} lane */
export function vcd(lane) {
  const changes = CHANGES.map(({ ns, level }) => `#${ns} ${level}!\n`).join("");
  return `$timescale 1 ns $end\n$var wire 1 ! ${lane} $end\n$enddefinitions $end\n${changes}#${END_NS}\n`;
}

function saleae() {
  const head = Buffer.from("<SALEAE>".padEnd(44, "\0"));
  head.writeDoubleLE(END_NS / 1e9, 28);
  head.writeUInt32LE(CHANGES.length - 1, 36);
  return Buffer.concat([head, Buffer.from(Float64Array.from(CHANGES.slice(1), ({ ns }) => ns / 1e9).buffer)]);
}

/** @param {string} name */
const seed = (name) => readFileSync(new URL(`../../../fuzz/seeds/${name}`, import.meta.url));

/**
 * @param {string} path
 * @param {string | Uint8Array} content
 */
export function write(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

/**
 * Packs a fuzzer's seed, whose members are separated by `~`.
 * @param {string} path
 * @param {string} name
 * @param {string[]} members
 */
function zip(path, name, members) {
  const parts = seed(name).toString("latin1").split("~");
  parts.forEach((part, index) => write(join(`${path}.d`, members[index]), Buffer.from(part, "latin1")));
  execFileSync("zip", ["-qrD", path, "."], { cwd: `${path}.d` });
}

/** @type {(path: string) => unknown} */
export const raw = (path) => write(path, Uint8Array.from(SAMPLES));

/** @type {Record<string, (path: string) => unknown>} By file name. */
export const FORMATS = {
  "strip.vcd": (path) => write(path, vcd("DATA")),
  "strip.vcd.gz": (path) => write(path, gzipSync(vcd("DATA"))),
  "strip.sr"(path) {
    raw(`${path}.raw`);
    execFileSync("sigrok-cli", ["-I", "binary:numchannels=8:samplerate=25000000", "-i", `${path}.raw`, "-o", path]);
  },
  "logic.csv"(path) {
    const rows = [...CHANGES, { ns: END_NS, level: 0 }].map(({ ns, level }) => `${(ns / 1e9).toFixed(9)},${level}\n`);
    write(path, `Time [s],Channel 0\n${rows.join("")}`);
  },
  "digital_0.bin": (path) => write(path, saleae()),
  export: (path) => [2, 10].map((channel) => write(join(path, `digital_${channel}.bin`), saleae())),
  "scope.csv"(path) {
    const rows = SAMPLES.map((level, at) => `${at},${(level * 3.3 + (at % 3) * 0.02).toFixed(2)},\n`);
    write(path, `X,CH1,Start,Increment,\nSequence,Volt,0,4e-08\n${rows.join("")}`);
  },
  "dump.fst": (path) => write(path, seed("fst/zlib")),
  "keysight.bin": (path) => write(path, seed("scope/keysight")),
  "tektronix.isf": (path) => write(path, seed("scope/tektronix")),
  "kingst.kvdat": (path) => write(path, Buffer.concat([Buffer.from("<?xml?><settings>"), seed("kvdat/pulse")])),
  "logic.sal": (path) => zip(path, "sal/versions", ["meta.json", "digital-0.bin", "digital-1.bin"]),
  "dsview.dsl": (path) => zip(path, "dsl/blocks", ["header", "L-0/0", "L-0/1", "L-3/0", "L-3/1"]),
};

/**
 * Writes raw samples at 25 MHz, of at least `bytes`.
 * @param {string} path
 * @param {number} bytes
 */
export function large(path, bytes) {
  const stretch = Buffer.alloc(1 << 20);
  stretch.set(SAMPLES);
  for (let written = 0; written < bytes; written += stretch.length) appendFileSync(path, stretch);
  return path;
}
