// A trace while it is being walked. The walks add to it, and finish/ turns it into the answer.
import type { Pseudonyms } from '../../../access/pseudonyms';
import type { Question } from '../../answer/question';
import type { TraceEdge, WiderTrace } from '../../answer/trace';
import type { JoinedRecords } from '../../records/joined-records';
import type { Material } from '../../records/material';
import type { Entity, FlowStep } from '../../rules/lineage/step';
import { Fates } from '../../rules/stock/fates-and-stop-list';
import { Contradictions } from '../../rules/uses/contradictions';
import type { Exposed } from '../../rules/uses/decide-fate';
import { ReceivedByOrigin } from '../../rules/uses/received-units-index';
import { GapList } from './gap-list';
import { RecipientList } from './recipient-list';
import { TracedNodes } from './traced-nodes';

export class TraceDraft {
  readonly fates: Fates;
  readonly nodes: TracedNodes;
  readonly gaps = new GapList();
  readonly recipients = new RecipientList();
  /** Every step that the walk took. */
  readonly edges: TraceEdge[] = [];
  /** Those of the steps that a record's `parent` states. */
  readonly parentage: TraceEdge[] = [];
  readonly received: ReceivedByOrigin;
  readonly contradictions: Contradictions;
  readonly widerTraces: WiderTrace[] = [];
  /** Records that were read and found not to belong. They name the sources of an answer that has no unit. */
  readonly consulted: { key: string }[] = [];
  readonly now = Date.now();
  /** See `Trace.holdsUntil`. */
  holdsUntil = Infinity;

  constructor(
    readonly joined: JoinedRecords,
    pseudonyms: Pseudonyms,
    readonly question: Question,
  ) {
    this.fates = new Fates(joined);
    this.nodes = new TracedNodes(joined, pseudonyms, this.fates);
    this.received = new ReceivedByOrigin(joined);
    this.contradictions = new Contradictions(joined);
  }

  /** Adds a step from `upper` down to `lower`. */
  addStep(upper: Entity, lower: Entity, { kind, doubtedBy, weak }: FlowStep): void {
    const edge = { kind, from: this.nodes.of(upper), to: this.nodes.of(lower), certain: !doubtedBy && !weak };
    this.edges.push(edge);
    if (kind === 'MADE_INTO' && !weak) this.parentage.push(edge);
    if (edge.certain && kind === 'MADE_INTO' && upper.kind === 'unit' && lower.kind === 'unit')
      this.contradictions.noteParent(lower, upper);
    if (doubtedBy) this.gaps.add('AMBIGUOUS_REFERENCE', doubtedBy.key);
  }

  /** Adds the patient of a use as a recipient, with the step from the material to them. */
  addExposure(material: Material, { who, exposure, record, when }: Exposed): void {
    if (!who) return;
    // A use that names only a lot is an exposure to each of its units, so there can be more exposures than records.
    this.joined.subgraph.refusePast(this.recipients.exposureCount + 1, 'exposures');
    const person = this.nodes.patientOf(who);
    const from = material.kind === 'unit' ? this.nodes.unit(material) : this.nodes.event(material);
    // The uses of one unit are added together, so only the first of them adds the step.
    if (this.recipients.lastMaterialOf(who) !== from) {
      const { exposures } = this.fates.of(material);
      const certain = exposures.some((each) => each.who === who && each.exposure === 'CONFIRMED');
      this.edges.push({ kind: 'GIVEN', from, to: person, certain });
    }
    this.recipients.add(who, person, { material: from, exposure, record, when });
    if (who.records[0].state !== 'held')
      this.gaps.add('UNRESOLVED_REFERENCE', record, {
        detail: 'The recipient is missing.',
        person,
        about: material,
      });
  }
}
