export interface Finding {
  verdict: 'ok' | 'warn' | 'FAIL';
  /** What was checked. */
  subject: string;
  text: string;
}

export function formatFinding({ verdict, subject, text }: Finding): string {
  return `${verdict.padEnd(5)} ${subject}: ${text}`;
}
