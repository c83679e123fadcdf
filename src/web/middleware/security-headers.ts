import { secureHeaders } from 'hono/secure-headers';
import { FRAME_ORIGIN } from '../../article/embed.ts';

const POLICY = {
  defaultSrc: ["'none'"],
  styleSrc: ["'self'"],
  fontSrc: ["'self'"],
  // A notebook's pictures are `data:` URLs.
  imgSrc: ["'self'", 'data:'],
  manifestSrc: ["'self'"],
  formAction: ["'self'"],
  baseUri: ["'none'"],
  frameAncestors: ["'none'"],
};

/** With these headers on every response, the browser itself enforces the privacy promise. */
export const securityHeaders = secureHeaders({
  contentSecurityPolicy: POLICY,
  xFrameOptions: 'DENY',
  // A page with embeds sets a policy of its own.
  overwrite: false,
  // HSTS would bind the operator's other subdomains, and CORP would hide our images from read-later apps.
  strictTransportSecurity: false,
  crossOriginResourcePolicy: false,
  // These add nothing to a page without script.
  crossOriginOpenerPolicy: false,
  originAgentCluster: false,
  xDownloadOptions: false,
  xPermittedCrossDomainPolicies: false,
  xXssProtection: false,
});

/** The Content-Security-Policy for a reader who has asked to load embeds. */
export const POLICY_WITH_FRAMES = serialize({ ...POLICY, frameSrc: [FRAME_ORIGIN] });

/** A browser's own image viewer uses inline styles, as for the light backing behind a transparent image. */
export const IMAGE_POLICY = serialize({
  defaultSrc: ["'none'"],
  styleSrc: ["'unsafe-inline'"],
  frameAncestors: ["'none'"],
});

function serialize(policy: Record<string, string[]>): string {
  return Object.entries(policy)
    .map(([directive, sources]) => `${directive.replace(/[A-Z]/g, '-$&').toLowerCase()} ${sources.join(' ')}`)
    .join('; ');
}
