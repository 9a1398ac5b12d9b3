import * as Y from 'yjs';
import {
  encodeMessage,
  type DeviceMessage,
  type Hello,
  type ServerMessage,
} from '../../../src/sync/protocol.js';
import { Refused } from '../errors.js';
import { timesFrom } from '../gate/latest.js';
import { Full } from '../gate/size.js';
import { makeRoom } from '../log/compaction.js';
import type { Edit } from '../log/entries.js';
import type { KeyDocument } from '../log/key-document.js';
import type { KeyState } from '../log/key-state.js';
import { takeOlderDocuments } from '../log/older.js';
import { hasHeld, heldDocument, standingOf } from '../log/sealed.js';
import type { Turn } from '../log/turn.js';
import type { ClientContext } from './attachment.js';
import { KeyAttachment } from './key-attachment.js';
import type { Line } from './line.js';
import { pauseForSeed } from './seed-pause.js';
import { takeRefill, takeSeed, takeUpload } from './writes.js';

export type Request = Exclude<DeviceMessage, { type: 'part' | 'detach' | 'presence' }>;
type RequestOf<Type> = Extract<Request, { type: Type }>;

const EMPTY_UPDATE = Uint8Array.of(0, 0);

/** A key of a device that speaks src/sync/protocol.ts. */
export class DeviceAttachment extends KeyAttachment {
  readonly #hello: Hello;
  #endPause: (() => void) | undefined;

  constructor(context: ClientContext, line: Line, name: string, hello: Hello) {
    super(context, line, name);
    this.#hello = hello;
  }

  start(token: string): void {
    this.open(token, () => this.request({ writes: true }, (turn) => this.#welcome(turn)));
  }

  receive(request: Request): void {
    // Until its welcome, the device can only be speaking of an earlier attachment.
    if (!this.document) return;
    const arrival = Date.now();
    const maySeed = this.version > this.document.version && !this.isReadOnly;
    if (request.type === 'diff' && maySeed)
      this.#endPause = pauseForSeed(this.document) ?? this.#endPause;
    const bytes = ('data' in request && request.data?.length) || 0;
    const writes = bytes > 0 && request.type !== 'diff' && !this.isReadOnly;
    this.request(
      { writes, bytes },
      async (turn) => {
        const answer = await this.#answer(turn, this.document!, request, arrival);
        if (answer?.type === 'state') this.line.countAnswer(answer.data.length);
        turn.later(() => {
          if (answer) this.#say(answer);
          if (request.type === 'diff') this.isFollowing = true;
        });
      },
      ({ reason, message }) => this.#say({ type: 'reject', id: request.id, reason, message }),
    );
  }

  protected override leave(): void {
    super.leave();
    this.#endPause?.();
  }

  protected documentIn(state: KeyState): KeyDocument {
    return state.current(this.version);
  }

  protected tell({ reason, message }: Refused): void {
    const { attachment } = this.#hello;
    this.line.send(encodeMessage(this.name, { type: 'closed', attachment, reason, message }));
  }

  protected relay(data: Uint8Array): void {
    this.#say({ type: 'update', data });
  }

  #say(message: ServerMessage): void {
    this.send(encodeMessage(this.name, message));
  }

  async #welcome(turn: Turn): Promise<void> {
    const { attachment, held } = this.#hello;
    await takeOlderDocuments(turn, [this.version, held?.version ?? this.version]);
    const document = this.documentIn(turn.state);
    const { maxPayload, maxDocument } = this.context.limits;
    const welcome: ServerMessage = {
      type: 'welcome',
      attachment,
      generation: turn.state.facts.generation,
      version: document.version,
      data: Y.encodeStateVector(document.doc),
      isEmpty: document.isEmpty,
      isReadOnly: this.isReadOnly,
      maxPayload,
      maxDocument,
      held: held && (await standingOf(turn, held, document)),
    };
    turn.later(() => {
      if (!this.isEnded) this.document = document;
      this.#say(welcome);
    });
  }

  async #answer(
    turn: Turn,
    document: KeyDocument,
    request: Request,
    arrival: number,
  ): Promise<ServerMessage | undefined> {
    const { id } = request;
    const { revision } = document;
    switch (request.type) {
      case 'upload':
        return this.#upload(turn, document, request, arrival);
      case 'seed':
        return this.#seed(turn, request);
      case 'diff':
        return {
          type: 'state',
          id,
          revision,
          data: Y.encodeStateAsUpdate(document.doc, request.data),
        };
      case 'fetch':
        return {
          type: 'state',
          id,
          revision,
          data: (await this.#held(turn))?.data ?? EMPTY_UPDATE,
        };
      case 'ages': {
        const times = request.of === 'held' ? (await this.#held(turn))?.times : document.times();
        const now = Date.now();
        const ages = (times ?? [])
          .filter(([time]) => time && now - time <= request.maxAge)
          .flatMap(([time, cells]) =>
            cells.map((cell) => [cell, Math.max(0, now - time)] as const),
          );
        this.line.countAnswer(document.size);
        return { type: 'ages', id, ages };
      }
    }
  }

  /** Gives nothing to a device that cannot show that it has held the document. */
  async #held(turn: Turn): Promise<Edit | undefined> {
    const { held, data: vector } = this.#hello;
    const whole = held && (await heldDocument(turn, held));
    if (!whole) throw new Refused('moved', 'The server does not have that document.');
    return hasHeld(held, vector, whole) ? whole : undefined;
  }

  #checkAccess(): void {
    if (this.isReadOnly) throw new Refused('denied', 'The token allows only reading.');
  }

  async #upload(
    turn: Turn,
    document: KeyDocument,
    { id, data, ages = [], refill }: RequestOf<'upload'>,
    arrival: number,
  ): Promise<ServerMessage | undefined> {
    if (!data) return { type: 'ack', id };
    this.#checkAccess();
    if (document.version !== this.version) {
      const reason = document.version > this.version ? 'outdated' : 'moved';
      throw new Refused(reason, `The room has version ${document.version}.`);
    }
    const timeOf = timesFrom(ages, arrival);
    const upload = { ...this.writing, data, timeOf, isRefill: !!refill, sender: this };
    try {
      const refused = await takeUpload(this.context, turn, document, upload);
      return { type: 'ack', id, refused: refused.length ? refused : undefined };
    } catch (error) {
      // The attachment then ends as moved, and the device brings its edit to the new generation.
      if (error instanceof Full && (await makeRoom(turn, document, error))) return undefined;
      throw error;
    }
  }

  async #seed(
    turn: Turn,
    { id, data, revision, refill }: RequestOf<'seed'>,
  ): Promise<ServerMessage> {
    this.#checkAccess();
    const { held } = this.#hello;
    if (!refill) await takeSeed(this.context, turn, this.writing, { data, revision });
    else if (held) await takeRefill(this.context, turn, this.writing, { data, held });
    else throw new Refused('malformed', 'A refill needs a held document.');
    return { type: 'ack', id };
  }
}
