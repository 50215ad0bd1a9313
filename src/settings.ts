import { z } from 'zod';
import { limitExceeded, UserError } from './errors';

const MB = 1024 * 1024;
const limit = (fallback: number): z.ZodDefault<z.ZodCoercedNumber> =>
  z.coerce.number({ error: 'expected a whole number above 0' }).int().positive().default(fallback);
const memory = z.string().regex(/^\d+[mg]$/i, 'expected a size such as 512m or 4g');
const webUrl = z.url({ protocol: /^https?$/, error: 'expected an http(s) URL' });
const commaList = z.string().transform((list) => list.split(',').map((each) => each.trim()));
const origins = commaList.pipe(z.array(webUrl.transform((url) => new URL(url).origin)));
const mailAddress = z.string().regex(/^[^\s@]+@[^\s@]+$/, 'expected a mail address');
const PAIRS = [
  ['FHIRTRACE_WEBHOOK_URL', 'FHIRTRACE_WEBHOOK_SECRET'],
  ['FHIRTRACE_SMTP_URL', 'FHIRTRACE_ALERT_TO'],
] as const;

/** Every environment variable. docs/operations.md describes each, and a test checks that the two lists agree. */
export const SETTINGS = z.object({
  NEO4J_URI: z
    .string()
    .regex(
      /^(bolt|neo4j)(\+s|\+ssc)?:\/\/[^@\s]+$/,
      'expected bolt://HOST or neo4j(+s)://HOST, with no password',
    )
    .optional(),
  NEO4J_USERNAME: z.string().default('neo4j'),
  NEO4J_PASSWORD: z.string().optional(),
  NEO4J_DATABASE: z.string().default('neo4j'),
  FHIRTRACE_DATA_DIR: z.string().optional(),
  FHIRTRACE_CACHE_DIR: z.string().optional(),
  FHIRTRACE_OFFICER: z.string().optional(),
  FHIRTRACE_NEO4J_HEAP: memory.optional(),
  FHIRTRACE_NEO4J_PAGECACHE: memory.optional(),
  FHIRTRACE_NEO4J_LINGER_SECONDS: limit(180),
  FHIRTRACE_LOG_LEVEL: z.enum(['silent', 'error', 'warn', 'info']).default('info'),
  FHIRTRACE_PUBLIC_URL: webUrl.optional(),
  FHIRTRACE_CORS_ORIGINS: origins.default([]),
  FHIRTRACE_REQUIRE_TOKEN: z.stringbool().default(false),
  FHIRTRACE_OIDC_ISSUER: webUrl.optional(),
  FHIRTRACE_OIDC_AUDIENCE: z.string().optional(),
  FHIRTRACE_OIDC_JWKS_URL: webUrl.optional(),
  FHIRTRACE_OIDC_SCOPES_CLAIM: z.string().optional(),
  FHIRTRACE_OIDC_SOURCES_CLAIM: z.string().optional(),
  FHIRTRACE_OIDC_NAME_CLAIM: z.string().optional(),
  FHIRTRACE_OIDC_CLIENT_ID: z.string().optional(),
  FHIRTRACE_OIDC_CLIENT_SCOPES: z.string().optional(),
  FHIRTRACE_WEBHOOK_URL: webUrl.optional(),
  FHIRTRACE_WEBHOOK_SECRET: z
    .string()
    .regex(/^(whsec_)?[A-Za-z0-9+/]{32,88}={0,2}$/, 'expected whsec_ and 24 to 64 bytes in base64')
    .optional(),
  FHIRTRACE_SMTP_URL: z
    .url({ protocol: /^smtps?$/, error: 'expected smtp://HOST or smtps://HOST' })
    .optional(),
  FHIRTRACE_ALERT_TO: commaList.pipe(z.array(mailAddress)).optional(),
  FHIRTRACE_ALERT_FROM: mailAddress.optional(),
  FHIRTRACE_TILE_CREDIT: z.string().optional(),
  FHIRTRACE_TILE_URL: webUrl.optional(),
  FHIRTRACE_MAX_BODY_BYTES: limit(16 * MB),
  FHIRTRACE_MAX_IMPORT_BYTES: limit(2048 * MB),
  FHIRTRACE_MAX_UNPACKED_BYTES: limit(4096 * MB),
  FHIRTRACE_MAX_RESOURCE_BYTES: limit(16 * MB),
  FHIRTRACE_MAX_RESOURCE_DEPTH: limit(100),
  FHIRTRACE_MAX_TABLE_ROWS: limit(1_100_000),
  FHIRTRACE_MAX_TRANSACTION_ENTRIES: limit(50_000),
  FHIRTRACE_MAX_TRANSACTION_BYTES: limit(32 * MB),
  // Neo4j cannot index a key of more than about 8 kB.
  FHIRTRACE_MAX_IDENTIFIER_LENGTH: limit(1000).pipe(z.number().max(1200)),
  FHIRTRACE_MAX_QUERY_TOKENS: limit(10_000),
  FHIRTRACE_MAX_QUERY_DEPTH: limit(25),
  FHIRTRACE_MAX_QUERY_ALIASES: limit(100),
  FHIRTRACE_MAX_QUERY_COST: limit(500_000),
  FHIRTRACE_MAX_QUERY_SECONDS: limit(120),
  FHIRTRACE_MAX_HEADER_SECONDS: limit(60),
  FHIRTRACE_MAX_IDLE_SECONDS: limit(600),
  FHIRTRACE_MAX_LOCK_SECONDS: limit(120),
  FHIRTRACE_MAX_REQUESTS_PER_MINUTE: limit(60_000),
  FHIRTRACE_MAX_TRACE_RECORDS: limit(1_000_000),
  FHIRTRACE_LONG_WORK_RECORDS: limit(2000),
  FHIRTRACE_MAX_LIST_ROWS: limit(2_000_000),
  FHIRTRACE_MIN_FREE_BYTES: limit(128 * MB),
});

export type Settings = z.infer<typeof SETTINGS>;
export type LimitName = Extract<keyof Settings, `FHIRTRACE_MAX_${string}`>;

export function readSettings(env: Record<string, string | undefined>): Settings {
  // An empty value counts as unset, because Compose files and shells pass unset variables on as empty.
  const given = Object.fromEntries(Object.entries(env).filter(([, value]) => value !== ''));
  const parsed = SETTINGS.safeParse(given);
  if (!parsed.success) {
    const faults = parsed.error.issues.map((issue) => `${String(issue.path[0])}: ${issue.message}`);
    throw new UserError('BAD_INPUT', `Bad setting. ${faults.join('; ')}.`);
  }
  const { FHIRTRACE_OIDC_ISSUER: issuer, FHIRTRACE_OIDC_AUDIENCE: audience } = parsed.data;
  const usesOidc = Object.keys(parsed.data).some((name) => name.startsWith('FHIRTRACE_OIDC_'));
  if (usesOidc && !(issuer && audience)) {
    throw new UserError(
      'BAD_INPUT',
      'Bad setting. FHIRTRACE_OIDC_ISSUER and FHIRTRACE_OIDC_AUDIENCE go together, and the other OIDC settings need them.',
    );
  }
  const half = PAIRS.find(([first, second]) => !parsed.data[first] !== !parsed.data[second]);
  if (half) throw new UserError('BAD_INPUT', `Bad setting. ${half.join(' and ')} go together.`);
  return parsed.data;
}

export function overLimit(what: string, settings: Settings, name: LimitName): UserError {
  return limitExceeded(what, settings[name], name);
}

export function readLimits(settings: Settings): {
  maxUnpackedBytes: number;
  maxResourceBytes: number;
  maxResourceDepth: number;
} {
  return {
    maxUnpackedBytes: settings.FHIRTRACE_MAX_UNPACKED_BYTES,
    maxResourceBytes: settings.FHIRTRACE_MAX_RESOURCE_BYTES,
    maxResourceDepth: settings.FHIRTRACE_MAX_RESOURCE_DEPTH,
  };
}

/** The limits for files named on the command line. The operator chose them, so their unpacked size has no limit. */
export function fileLimits(settings: Settings): ReturnType<typeof readLimits> {
  return { ...readLimits(settings), maxUnpackedBytes: Infinity };
}
