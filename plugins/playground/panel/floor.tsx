import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { ShadedTexture } from "../../../core/panel/mod.ts";

const WIDTH = 960;
const HEIGHT = 130;
/** The row that the figure stands on. */
const FOOT_ROW = 70;
/** How far above the first row the floor would vanish. */
const VANISHING_ROWS = 36;
/** The colour that the floor fades to, which is the sky's at the horizon. */
const HAZE = "#1d2b4a";

/** A tiled floor in perspective. It fades with distance, and is lit around `x`. */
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

function makeTiles(): ShadedTexture {
  return new ShadedTexture({
    pixels: [0, 1, 1, 0],
    widthBits: 1,
    heightBits: 1,
    palette: ["#3dea96", "#12806a"],
    target: HAZE,
  });
}

function paint({ data }: ImageData, tiles: ShadedTexture, lightX: number): void {
  for (let row = 0, at = 0; row < HEIGHT; row++) {
    const depth = (FOOT_ROW + VANISHING_ROWS) / (row + VANISHING_ROWS);
    const ambient = 22 * row / HEIGHT;
    tiles.row = depth * 5.5;
    for (let column = 0; column < WIDTH; column++) {
      const across = (column - WIDTH / 2) * depth;
      const light = 44 / (1 + ((across - lightX) / 150) ** 2 + ((depth - 1) * 3) ** 2);
      const [red, green, blue] = ShadedTexture.toRgb(
        tiles.colorInRow(across / 70, ambient + light),
      );
      data[at++] = red;
      data[at++] = green;
      data[at++] = blue;
      data[at++] = 255;
    }
  }
}
