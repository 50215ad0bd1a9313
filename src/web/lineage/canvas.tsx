import {
  Controls,
  type Edge,
  Handle,
  type Node,
  type NodeProps,
  Position,
  ReactFlow,
  useReactFlow,
  useViewportStore,
} from '@xyflow/react';
import '@xyflow/react/dist/style.css';
import { type CSSProperties, type FocusEvent, type ReactNode, useEffect, useMemo, useState } from 'react';
import type { Trace } from '../trace/load-trace';
import { select } from '../trace/selection';
import { Badge } from '../ui/badge';
import { type Caption, foldCaption, nodeCaption } from './captions';
import { fanSizeOf, fold } from './fold';
import { forestOf } from './forest';
import { chainThrough, type Graph } from './graph';
import { BOX, type Layout, layOut } from './layout';

const NODE_TYPES = { box: Box };
const UNFOLD_BY = 10;
/** The room for the drawing on A4 or Letter paper, in CSS pixels. */
const PAPER = { width: 680, height: 820 };

interface CanvasProps {
  trace: Trace;
  graph: Graph;
  selected: string | undefined;
}

export function Canvas({ trace, graph, selected }: CanvasProps): ReactNode {
  const forest = useMemo(() => forestOf(graph), [graph]);
  const fanSize = useMemo(() => fanSizeOf(forest), [forest]);
  const [fans, setFans] = useState(new Map<string, number>());
  const [focus, setFocus] = useState(selected);
  useEffect(() => setFocus(selected), [selected]);
  const folded = useMemo(
    () => fold(forest, (parent) => fans.get(parent) ?? fanSize, selected),
    [forest, fans, fanSize, selected],
  );
  const layout = useMemo(() => layOut(folded, graph.links), [folded, graph]);

  const chain = selected === undefined ? undefined : chainThrough(graph, selected);
  const litLines = new Set(layout.lines.filter(({ links }) => links.some((link) => chain?.has(link))));
  const litBoxes = new Set([selected, ...[...litLines].flatMap(({ source, target }) => [source, target])]);
  const emphasis = (lit: boolean): Emphasis => chain && (lit ? 'lit' : 'dimmed');

  const boxes = [
    ...folded.shown
      .flatMap((id) => graph.nodes.get(id) ?? [])
      .map((node) => ({ id: node.id, caption: nodeCaption(trace, node), pressed: node.id === selected })),
    ...folded.folds.map((each) => ({ id: each.id, caption: foldCaption(graph, each) })),
  ];
  const nodes = boxes.map(({ id, ...data }): BoxNode => ({
    id,
    type: 'box',
    position: layout.positions.get(id) ?? { x: 0, y: 0 },
    ...BOX,
    measured: BOX,
    data: { ...data, emphasis: emphasis(litBoxes.has(id)) },
  }));
  const edges = layout.lines.map((line): Edge => ({
    id: line.id,
    source: line.source,
    target: line.target,
    className: [emphasis(litLines.has(line)), !line.links.some(({ certain }) => certain) && 'possible']
      .filter(Boolean)
      .join(' '),
    domAttributes: { 'aria-hidden': true },
  }));

  function onClick(id: string): void {
    const parent = folded.folds.find((each) => each.id === id)?.parent;
    setFocus(id);
    if (parent === undefined) select(id === selected ? undefined : id);
    else setFans(new Map(fans).set(parent, (fans.get(parent) ?? fanSize) + UNFOLD_BY));
  }

  /** The Tab key can reach a box that is out of view, so the drawing is moved to show the box that has the focus. */
  function onFocus({ target }: FocusEvent): void {
    if (target.matches('.box:focus-visible')) setFocus(target.parentElement?.dataset.id);
  }

  const sizes = {
    '--drawing-height': `${layout.height}px`,
    '--drawing-margin': `${MARGIN}px`,
    '--print-zoom': Math.min(1, PAPER.width / layout.width, PAPER.height / layout.height),
  };
  return (
    <div className="canvas" style={sizes as CSSProperties} onFocus={onFocus}>
      <ReactFlow
        nodes={nodes}
        edges={edges}
        nodeTypes={NODE_TYPES}
        onNodeClick={(_, { id }) => onClick(id)}
        nodesDraggable={false}
        nodesConnectable={false}
        nodesFocusable={false}
        edgesFocusable={false}
        elementsSelectable={false}
        zoomOnScroll={false}
        zoomOnDoubleClick={false}
        preventScrolling={false}
        panActivationKeyCode={null}
        minZoom={0.1}
      >
        {/* Where not all fits, the people exposed matter most. */}
        <Framing
          layout={layout}
          focus={focus ?? folded.shown.find((id) => graph.nodes.get(id)?.kind === 'RECIPIENT')}
        />
        <Controls orientation="horizontal" showInteractive={false} />
      </ReactFlow>
    </div>
  );
}

const MARGIN = 32;
/** Below this zoom the labels cannot be read, so a larger drawing is panned instead of shrunk. */
const LEAST_ZOOM = 0.55;

/** Fits the drawing to the canvas. A drawing that is too large is moved so that the box `focus` is in view. */
function Framing({ layout, focus }: { layout: Layout; focus: string | undefined }): null {
  const { setViewport } = useReactFlow();
  const width = useViewportStore((store) => store.width);
  const height = useViewportStore((store) => store.height);
  useEffect(() => {
    const fitting = Math.min(1, (width - 2 * MARGIN) / layout.width, (height - 2 * MARGIN) / layout.height);
    const zoom = Math.max(LEAST_ZOOM, fitting);
    const { x, y } = layout.positions.get(focus ?? '') ?? { x: 0, y: layout.height / 2 };
    void setViewport({
      zoom,
      x: offset(width, layout.width * zoom, (x + BOX.width / 2) * zoom),
      y: offset(height, layout.height * zoom, (y + BOX.height / 2) * zoom),
    });
  }, [layout, focus, width, height, setViewport]);
  return null;
}

function offset(room: number, size: number, focus: number): number {
  if (size <= room - 2 * MARGIN) return (room - size) / 2;
  return Math.max(room - MARGIN - size, Math.min(MARGIN, room / 2 - focus));
}

type Emphasis = 'lit' | 'dimmed' | undefined;
type BoxNode = Node<{ caption: Caption; emphasis: Emphasis; pressed?: boolean }>;

/**
 * One box of the lineage drawing. It is a real button, so that pressing it by keyboard reaches the canvas as a click.
 */
function Box({ data: { caption, emphasis, pressed } }: NodeProps<BoxNode>): ReactNode {
  const { kind, title, detail, badge } = caption;
  return (
    <>
      <Handle type="target" position={Position.Left} isConnectable={false} />
      <button
        className="box"
        data-kind={kind}
        data-emphasis={emphasis}
        aria-pressed={pressed}
        title={`${title}, ${detail}`}
      >
        <strong className="clipped">{title}</strong>
        <small>
          <bdi>{detail}</bdi>
        </small>
        {badge && <Badge code={badge} />}
      </button>
      <Handle type="source" position={Position.Right} isConnectable={false} />
    </>
  );
}
