// The two pictures: a balloon by day, and the evening that it is pasted into. Lengths are in widths of the picture.

import type { Colour, Paint, Picture } from './picture.js';

export interface Scene {
  readonly background: Picture;
  readonly source: Paint;
  /** Which pixels are pasted. None is on the background's border. */
  isPasted(x: number, y: number): boolean;
}

const HEIGHT = 0.625;
const HORIZON = 0.44;
const BALLOON = { x: 0.33, y: 0.188, radius: 0.054 };
const CUT = { x: BALLOON.x, y: 0.21, across: 0.108, down: 0.11 };
const SUN = { x: 0.72, y: 0.37, radius: 0.035 };
/** Each pixel is the mean of four points, which smooths the outlines. */
const SAMPLES = [0.25, 0.75].flatMap((x) => [0.25, 0.75].map((y) => [x, y]));

export function drawScene(width: number): Scene {
  const inPixels =
    (paint: Paint): Paint =>
    (x, y) =>
      SAMPLES.map(([dx, dy]) => paint((x + dx) / width, (y + dy) / width)).reduce((mean, colour, before) =>
        mix(mean, colour, 1 / (before + 1)),
      );
  return {
    background: { width, height: Math.round(HEIGHT * width), paint: inPixels(evening) },
    source: inPixels(
      (x, y) => balloon((x - BALLOON.x) / BALLOON.radius, (y - BALLOON.y) / BALLOON.radius) ?? day(x, y),
    ),
    isPasted: (x, y) => Math.hypot((x / width - CUT.x) / CUT.across, (y / width - CUT.y) / CUT.down) < 1,
  };
}

function mix(from: Colour, to: Colour, share: number): Colour {
  const part = Math.min(Math.max(share, 0), 1);
  return from.map((level, channel) => level + part * (to[channel] - level));
}

/** Streaks, from 0 to 1. */
function clouds(x: number, y: number): number {
  return Math.max(0, Math.sin(55 * y + 2 * Math.sin(9 * x)) * Math.sin(7 * x + 13 * y)) ** 2;
}

function day(x: number, y: number): Colour {
  return mix(mix([96, 160, 216], [144, 192, 224], y / HORIZON), [255, 255, 255], 0.15 * clouds(x + 1, y));
}

function evening(x: number, y: number): Colour {
  if (y > HORIZON) {
    const ripple = 0.012 * Math.sin(420 * y + 3 * Math.sin(40 * x));
    return mix(evening(x + ripple, 2 * HORIZON - y), [24, 32, 72], 0.3 + 2 * (y - HORIZON));
  }
  const hills = 0.03 + 0.022 * Math.sin(8 * x) + 0.007 * Math.sin(29 * x);
  if (y > HORIZON - hills) return [48, 36, 72];
  const fromSun = Math.hypot(x - SUN.x, y - SUN.y) / SUN.radius;
  const sky = mix(mix([72, 80, 152], [248, 160, 128], y / HORIZON), [255, 200, 190], 0.2 * clouds(x, y));
  return mix(sky, [255, 240, 190], fromSun < 1 ? 1 : 0.8 / fromSun);
}

/** In radii from the middle of its envelope. Null where the sky shows. */
function balloon(x: number, y: number): Colour | null {
  const halfWidth = y < 0.5 ? Math.sqrt(1 - y * y) : Math.sqrt(0.75) - 0.75 * (y - 0.5);
  if (y < 1.3 && Math.abs(x) < halfWidth) {
    const longitude = Math.asin(x / halfWidth);
    const gore = Math.round(2.6 * longitude) % 2 === 0 ? [200, 72, 88] : [224, 232, 216];
    return mix(gore, [40, 48, 88], 0.45 * (1 - Math.cos(longitude - 0.4)));
  }
  const isRope = y >= 1.3 && y < 1.6 && Math.abs(Math.abs(x) - 0.25 + 0.3 * (y - 1.3)) < 0.025;
  const isBasket = y >= 1.6 && y < 1.85 && Math.abs(x) < 0.18;
  return isRope || isBasket ? [56, 80, 96] : null;
}
