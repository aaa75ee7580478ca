// What Python sends (results/maps/scene.py, dashboard/districts/edit_panel.py), and what it gets back.

export type Point = [number, number];
export type Box = [left: number, top: number, right: number, bottom: number];
/** Two coordinates a point, in turn. */
export type Line = number[];
export type Polygon = Line | { positions: Line; holeIndices: number[] };

/** A layer as pydeck describes it: a SolidPolygonLayer or a PathLayer. */
export interface Layer {
  "@@type": string;
  id: string;
  data: { p: Polygon; cell?: number }[];
  /** Red, green, blue and alpha, or an expression where each cell has its own. */
  getFillColor?: number[] | string;
  getColor?: number[];
  getWidth?: number;
}

export interface GroundData {
  layers: Layer[];
  centres: Line;
  /** West, south, east and north of the city, and of all cells. */
  home: Box;
  all: Box;
  toScale: boolean;
  towns: { name: string; p: Point }[];
  streets: { name: string; lines: Line[] }[];
  /** Each cell's id, where people know it by that. */
  ids: string[];
}

export interface District {
  name: string;
  /** Shorter, and shortest. */
  label: string;
  tag: string;
  colour: string;
  site: number;
  isNew: boolean;
}

export type MarkKind = "tied" | "broken" | "barred" | "kept";
export type Marks = Partial<Record<MarkKind, number[]>>;

/** What one map shows on the ground. */
export interface Scene {
  ground: string;
  title: string;
  layers: Layer[];
  palette: string[];
  fills: number[];
  tipLines: string[];
  tips: number[][];
  /** Each cell's position in `districts`. */
  owners: number[] | null;
  districts: District[];
  formerSites: number[];
  marks: Marks;
  hasStations: boolean;
  tiles: string | null;
  editing?: Editing;
}

export type Tool = "paint" | "pan" | "add" | "close" | "keep" | "bar" | "free";

export interface Editing {
  /** What is edited. Python gets it back with each edit. */
  subject: Record<string, string>;
  /** The last edit that the scene includes, and the tab that made it. */
  done: Receipt;
  tools: { tool: Tool; label: string; hint: string }[];
  /** The key of the parcel of `Loads`. */
  loads: string | null;
  /** How far from the mean a workload may be, as a share. */
  band: number | null;
  word: string;
  canUndo: boolean;
  canRedo: boolean;
}

export interface Loads {
  work: number[];
  incidents: number[];
  /** Hundredths of a minute from each district's station to each cell. */
  drives: number[][];
}

export interface Edit {
  kind: Exclude<Tool, "pan"> | "move" | "rename" | "undo" | "redo";
  cells?: number[];
  /** A cell of the district that is meant. */
  district?: number;
  name?: string;
}

export interface Receipt {
  tab: string;
  number: number;
}

export interface Picture {
  layers: Layer[];
  /** Each cell's `#rrggbb`. */
  colours: string[];
  opacity: number;
}

export interface Painter {
  canvas: HTMLCanvasElement;
  paint(picture: Picture, camera: import("./camera.js").Camera): void;
  release(): void;
}

/** What `st.components.v2` hands over. */
export interface Mount {
  data: any;
  parentElement: HTMLElement;
  setStateValue(name: string, value: unknown): void;
}
