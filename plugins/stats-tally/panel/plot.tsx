import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import uPlot from "uplot";
import { formatNumber } from "./format.ts";

const HEIGHT = 190;

interface PlotProps {
  title: string;
  /** Returns the text beside the title. `index` is the point under the pointer, if there is one. */
  caption(index: number | undefined): string;
  x: number[];
  y: number[];
  /** Draws bars of this width, centred on `x`, instead of a line. */
  barWidth?: number;
}

/** A titled chart that adapts to the available width and to the colour scheme. */
export function Plot({ title, caption, x, y, barWidth }: PlotProps): VNode {
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>(null);
  const [hoveredIndex, setHoveredIndex] = useState<number>();

  useEffect(() => {
    const element = box.current!;
    const chart = new uPlot(plotOptions(element, barWidth, setHoveredIndex), [x, y], element);
    plot.current = chart;
    const resizeObserver = new ResizeObserver(() =>
      chart.setSize({ width: element.clientWidth, height: HEIGHT })
    );
    resizeObserver.observe(element);
    const scheme = matchMedia("(prefers-color-scheme: dark)");
    scheme.onchange = () => chart.redraw();
    return () => {
      scheme.onchange = null;
      resizeObserver.disconnect();
      chart.destroy();
    };
  }, [barWidth]);
  // The arrays are new on each render, so their contents are compared as strings.
  useEffect(() => plot.current?.setData([x, y]), [String(x), String(y)]);
  // The data may have become shorter since the pointer last moved.
  const isHovering = hoveredIndex !== undefined && hoveredIndex < x.length;

  return (
    <div class="stack">
      <div class="row spread">
        <h3>{title}</h3>
        <small class="muted">{caption(isHovering ? hoveredIndex : undefined)}</small>
      </div>
      <div ref={box} class="tally-plot" role="img" aria-label={`${title}: ${caption(undefined)}`} />
    </div>
  );
}

function plotOptions(
  element: HTMLElement,
  barWidth: number | undefined,
  onHover: (index: number | undefined) => void,
): uPlot.Options {
  // A canvas cannot use CSS variables, so panel.css puts the colours into ordinary properties.
  const css = (property: string) => (): string =>
    getComputedStyle(element).getPropertyValue(property);
  const accent = css("text-decoration-color");
  const areaFill = css("column-rule-color");
  const axis: uPlot.Axis = {
    stroke: css("color"),
    font: "11px Inter, system-ui, sans-serif",
    ticks: { show: false },
    grid: { stroke: css("border-top-color"), width: 1 },
    values: (_, ticks) => ticks.map(formatNumber),
  };
  const common = {
    width: element.clientWidth,
    height: HEIGHT,
    legend: { show: false },
    cursor: { y: false, points: { show: false }, drag: { x: false, y: false } },
    hooks: { setCursor: [({ cursor }: uPlot) => onHover(cursor.idx ?? undefined)] },
  };
  if (barWidth === undefined) {
    return {
      ...common,
      scales: { x: { time: false } },
      axes: [{ show: false }, { ...axis, size: 60 }],
      padding: [8, 8, 30, 0],
      series: [{}, { stroke: accent, fill: areaFill, width: 2, points: { size: 4, fill: accent } }],
    };
  }
  return {
    ...common,
    scales: {
      x: { time: false, range: ({ data: [x] }) => [x[0] - barWidth, x[x.length - 1] + barWidth] },
      y: { range: (_, __, max) => [0, max * 1.05] },
    },
    axes: [{ ...axis, size: 30, space: 70, grid: { show: false } }, { ...axis, size: 60 }],
    padding: [8, 16, 0, 0],
    series: [{}, {
      fill: accent,
      width: 0,
      points: { show: false },
      paths: uPlot.paths.bars!({ size: [0.88, 60], radius: 0.12 }),
    }],
  };
}
