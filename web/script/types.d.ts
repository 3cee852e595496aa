// The JSON that passes between the page and the module in ../src.

interface PanelFile { name: string; bytes: number[] }
interface RamImage { hex: string; note: string }
interface Line extends RamImage { text: string }
interface Channel { label: string; choice: string }

interface Failure {
  error: string;
  /** The channels to choose the pins from. */
  channels?: Channel[];
  /** A choice of pins that would fit. */
  pins?: string;
  /** The typed lines that are at fault, counting from 1. */
  blamed?: { line: number; note: string }[];
}

interface Requests {
  catalogue: object;
  check: Record<"name" | "chip" | "vdd" | "pins" | "lane" | "settle" | "rate", string> & { panel?: PanelFile };
  learn: { lines: Line[]; drawn: number; chip: string; segments: number; align: string };
  show: { panel: PanelFile; text: string };
  header: { panel: PanelFile };
}

interface Answers {
  catalogue: { parts: string[]; panels: PanelFile[] };
  check: { verdict: string; page: string; text: string; images: RamImage[]; hasMoreImages: boolean };
  learn: {
    file: string;
    nextStep: string;
    summary: [string, string][];
    readings: { text: string; sure: boolean }[];
    svg: string | null;
  };
  show: { svg: string; ram: string };
  header: { header: string };
}

interface Progress { hasPins: boolean; share: number }

/** What is kept in the browser's storage for one capture. */
interface Notebook { name: string; chip: string; lines: Line[]; segments: string; align: string; includes: string[] }

/** A built-in capture, in base64 of gzip, with its settings and what its glass showed first. */
interface Sample { title: string; name: string; data: string; panel: string; texts: string[] }

/** What assemble.py puts in the page. The module is in base64 of gzip. */
interface Assets { module: string; worker: string; samples: Sample[] }
