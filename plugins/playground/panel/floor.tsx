import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { ShadedTexture } from "../../../core/panel/mod.ts";

/** The size of the canvas, in pixels. */
const WIDTH = 960;
const HEIGHT = 130;
/** The row of pixels that the figure stands on. */
const FOOT_ROW = 70;
/** How many rows above the top of the canvas the vanishing point is. */
const VANISHING_ROWS = 36;
/** The floor fades to this colour with distance, to blend with the sky at the horizon. */
const HAZE_COLOR = "#1d2b4a";
/** The width of a tile at the figure's distance, in pixels. */
const TILE_WIDTH = 70;
/** The number of rows of tiles between the viewer and the figure. */
const TILES_PER_DEPTH = 5.5;
/**
 * A shade level is a brightness, from 0 (`HAZE_COLOR`) to `ShadedTexture.MAX_LEVEL` (the tile's own
 * colour). This is the level of the nearest row, outside the spotlight.
 */
const AMBIENT_SHADE = 22;
/** The shade level that the spotlight adds at its centre. */
const SPOTLIGHT_SHADE = 44;
/** The distance across the floor at which the spotlight has half of its brightness. */
const SPOTLIGHT_RADIUS = 150;
/** How quickly the spotlight fades in front of the figure and behind it. */
const SPOTLIGHT_DEPTH_FALLOFF = 3;
const OPAQUE_ALPHA = 255;

/** Draws a tiled floor in perspective. It fades with distance, and has a spotlight at `x`. */
export function Floor({ x }: { x: number }): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const tiles = useMemo(makeTiles, []);
  const image = useMemo(() => new ImageData(WIDTH, HEIGHT), []);
  useLayoutEffect(() => {
    paint(image, tiles, x);
    canvas.current!.getContext("2d")!.putImageData(image, 0, 0);
  }, [x]);
  return <canvas ref={canvas} class="playground-floor" width={WIDTH} height={HEIGHT} />;
}

/** Returns a checkerboard of 2 × 2 pixels, which repeats across the floor. */
function makeTiles(): ShadedTexture {
  return new ShadedTexture({
    pixels: [0, 1, 1, 0],
    widthBits: 1,
    heightBits: 1,
    palette: ["#3dea96", "#12806a"],
    target: HAZE_COLOR,
  });
}

function paint({ data }: ImageData, tiles: ShadedTexture, lightX: number): void {
  let offset = 0;
  for (let row = 0; row < HEIGHT; row++) {
    // The distance of this row from the viewer, where the figure's distance is 1.
    const depth = (FOOT_ROW + VANISHING_ROWS) / (row + VANISHING_ROWS);
    const ambient = AMBIENT_SHADE * row / HEIGHT;
    tiles.row = depth * TILES_PER_DEPTH;
    for (let column = 0; column < WIDTH; column++) {
      const floorX = (column - WIDTH / 2) * depth;
      const falloff = 1 + ((floorX - lightX) / SPOTLIGHT_RADIUS) ** 2 +
        ((depth - 1) * SPOTLIGHT_DEPTH_FALLOFF) ** 2;
      const [red, green, blue] = ShadedTexture.toRgb(
        tiles.colorInRow(floorX / TILE_WIDTH, ambient + SPOTLIGHT_SHADE / falloff),
      );
      data[offset++] = red;
      data[offset++] = green;
      data[offset++] = blue;
      data[offset++] = OPAQUE_ALPHA;
    }
  }
}
