/** `plan` only looks at a file. `copy` keeps the picture as it is, and so never waits behind `encode`. */
export const LANES = ["plan", "copy", "encode"] as const;
export type Lane = (typeof LANES)[number];

export type Ticket = {
  id: string;
  lane: Lane;
  /** A higher priority goes first, and then a lower position. */
  priority: number;
  position: number;
  /** It is not taken before this time, in ms. */
  dueAt: number;
};

/** The order of work. The jobs themselves are in the `JobStore`, from which a queue can always be filled again. */
export interface Queue {
  /** Adds a ticket, or replaces the one with its id, taken or not. */
  put(ticket: Ticket): Promise<void>;
  /** The first due ticket of a lane, which nobody else then gets. */
  take(lane: Lane): Promise<Ticket | undefined>;
  remove(id: string): Promise<void>;
  /** When the lane's next ticket is due. */
  nextDue(lane: Lane): Promise<number | undefined>;
  /** Makes every ticket due now. */
  hasten(): Promise<void>;
  reset(tickets: Iterable<Ticket>): Promise<void>;
}
