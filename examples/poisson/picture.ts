export const CHANNELS = 3;

/** Red, green and blue, each from 0 to 255. */
export type Colour = readonly number[];

/** Gives the colour of any pixel. */
export type Paint = (x: number, y: number) => Colour;

export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly paint: Paint;
}

const GAP = 4;
const WHITE: Colour = [255, 255, 255];

export function sideBySide(left: Picture, right: Picture): Picture {
  const start = left.width + GAP;
  return {
    width: start + right.width,
    height: left.height,
    paint: (x, y) => (x < left.width ? left.paint(x, y) : x < start ? WHITE : right.paint(x - start, y)),
  };
}
