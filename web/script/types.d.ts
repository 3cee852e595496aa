// The JSON that passes between the page and the module in ../src.

interface PanelFile {
  name: string;
  bytes: number[];
}
/** A sample's image also has what the glass showed, and may have a text to start with. */
interface RamImage {
  hex: string;
  note: string;
  shown?: string;
  suggestion?: string;
}
interface Line {
  hex: string;
  note: string;
  text: string;
}
interface Channel {
  label: string;
  choice: string;
}

interface Failure {
  error: string;
  /** The channels to choose the pins from. */
  channels?: Channel[];
  /** The icons and bars of a panel that cannot show the text. */
  names?: string[];
  /** A choice of pins that would fit. */
  pins?: string;
  /** The typed lines that are at fault, counting from 1. */
  blamed?: { line: number; note: string }[];
  /** What the other lines give. */
  others?: Answers["learn"];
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
  check: {
    verdict: string;
    page: string;
    text: string;
    channels: Channel[];
    doubtsPins: boolean;
    /** `fingerprint` identifies the file, and `bus` identifies the chip within that file. */
    fingerprint: string;
    bus: string;
    nibbles: number;
    images: RamImage[];
    hasMoreImages: boolean;
  };
  learn: {
    file: string;
    nextStep: string;
    summary: [string, string][];
    readings: { text: string; sure: boolean }[];
    svg: string | null;
  };
  show: { svg: string; ram: string; names: string[] };
  header: { header: string };
}

interface Progress {
  hasPins: boolean;
  share: number;
}

/** What the browser stores for one bus in one capture, apart from the typed lines. */
interface Notebook {
  key: string;
  name: string;
  edited: string;
  chip: string;
  nibbles: number;
  images: RamImage[];
  segments: string;
  align: string;
  /** The keys of the other notebooks that are learnt from. */
  includes: string[];
}

/** A built-in capture, in base64 of gzip, with its settings and what its glass showed for each HEX. */
interface Sample {
  title: string;
  name: string;
  data: string;
  panel: string;
  shown?: Record<string, string>;
  typedAlready?: number;
}

/** What assemble.py puts in the page. The module is in base64 of gzip. */
interface Assets {
  module: string;
  worker: string;
  samples: Sample[];
}
