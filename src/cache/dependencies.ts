/** The cache entries that something was made from, such as a rendered page. It is valid for as long as they all are. */
export class Dependencies {
  readonly #checks: (() => boolean)[] = [];
  expiresAt = Infinity;

  /** `isUnchanged` also counts as a use of its entry, so a page that is in use keeps its post and gists cached. */
  add(isUnchanged: () => boolean, validUntil: number): void {
    this.#checks.push(isUnchanged);
    this.expireBy(validUntil);
  }

  expireBy(time: number): void {
    this.expiresAt = Math.min(this.expiresAt, time);
  }

  get areCurrent(): boolean {
    return Date.now() < this.expiresAt && this.#checks.every((isUnchanged) => isUnchanged());
  }
}
