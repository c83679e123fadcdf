export interface Finding {
  verdict: 'ok' | 'warn' | 'FAIL';
  /** What was checked. */
  subject: string;
  text: string;
}
