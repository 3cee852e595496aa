// Runs a sketch on an emulated Uno, cycle by cycle. CS, WR and DATA are on pins 4, 5 and 6, unless
// the variable PINS lists others.
//
//   node uno.mjs SKETCH.bin run MS      Runs for so long, and records the pins in uno.vcd.
//   node uno.mjs SKETCH.bin serve       Passes standard input to the UART, and records likewise.
//   node uno.mjs SKETCH.bin drive FILE  Drives the pins from lines of "nanoseconds CS WR DATA".
//
// What the sketch prints goes to standard output.

import fs from "node:fs";
import avr from "avr8js";

const CYCLES_PER_NS = 0.016;
const PINS = (process.env.PINS ?? "4,5,6").split(",").map(Number);
/** A real Uno resets when its port opens, and its bootloader then takes what arrives. */
const BOOTLOADER_MS = 1200;

const [sketch, mode, argument] = process.argv.slice(2);
const flash = new Uint8Array(32768);
flash.set(fs.readFileSync(sketch));
const cpu = new avr.CPU(new Uint16Array(flash.buffer), 2048);
const port = new avr.AVRIOPort(cpu, avr.portDConfig);
const uart = new avr.AVRUSART(cpu, avr.usart0Config, 16e6);
for (const timer of [avr.timer0Config, avr.timer1Config, avr.timer2Config]) new avr.AVRTimer(cpu, timer);
new avr.AVRWatchdog(cpu, avr.watchdogConfig, new avr.AVRClock(cpu, 16e6));
uart.onByteTransmit = (byte) => fs.writeSync(1, Uint8Array.of(byte));

const now = () => cpu.cycles / CYCLES_PER_NS;

function runUntil(ns) {
  while (now() < ns) {
    avr.avrInstruction(cpu);
    cpu.tick();
  }
}

/** The chip's pull-ups hold a pin high until the sketch drives it. */
function record() {
  const file = fs.openSync("uno.vcd", "w");
  const wires = ["CS", "WR", "DATA"].map((name, index) => `$var wire 1 ${"cwd"[index]} ${name} $end`);
  fs.writeSync(file, `$timescale 1 ps $end ${wires.join(" ")} $enddefinitions $end\n#0 1c 1w 1d\n`);
  port.addListener(() => {
    const levels = PINS.map((pin, index) => Number(port.pinState(pin) !== avr.PinState.Low) + "cwd"[index]);
    fs.writeSync(file, `#${cpu.cycles * 62500} ${levels.join(" ")}\n`);
  });
}

function drive(path) {
  for (const line of fs.readFileSync(path, "utf8").trim().split("\n")) {
    const [ns, ...levels] = line.split(" ").map(Number);
    runUntil(ns);
    PINS.forEach((pin, index) => port.setPin(pin, levels[index] === 1));
  }
}

/** Reading a terminal fails once its other side is closed. */
function readByte() {
  const byte = new Uint8Array(1);
  try {
    return fs.readSync(0, byte) === 1 ? byte[0] : null;
  } catch {
    return null;
  }
}

function serve() {
  let byte = readByte();
  const opened = Date.now();
  while (byte !== null && Date.now() < opened + BOOTLOADER_MS) byte = readByte();
  runUntil(10e6);
  for (; byte !== null; byte = readByte()) {
    uart.writeByte(byte);
    runUntil(now() + (byte === 10 ? 10e6 : 0.1e6));
  }
}

if (mode === "drive") drive(argument);
else record();
if (mode === "serve") serve();
if (mode === "run") runUntil(argument * 1e6);
