/** A word that must change before a thread can go on, and what it holds. */
export interface Obstacle {
  readonly address: number;
  readonly value: number;
}
