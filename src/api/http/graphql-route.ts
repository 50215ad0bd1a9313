import type { IncomingMessage, ServerResponse } from 'node:http';
import type { YogaServerInstance } from 'graphql-yoga';
import type { RequestContext } from '../graphql';
import { BOOKMARK_HEADER } from './origin';
import { limitedBody, reply } from './reply';

export async function graphqlRoute(
  request: IncomingMessage,
  response: ServerResponse,
  url: URL,
  yoga: YogaServerInstance<RequestContext, object>,
  context: RequestContext,
): Promise<void> {
  const { graph } = context.session;
  const chunks: Buffer[] = [];
  for await (const chunk of limitedBody(request, graph.settings, 'FHIRTRACE_MAX_BODY_BYTES'))
    chunks.push(chunk);
  const { accept = '*/*', 'content-type': type = '' } = request.headers;
  const init = {
    method: request.method ?? 'GET',
    headers: { accept, 'content-type': type },
    body: chunks.length > 0 ? Buffer.concat(chunks) : null,
  };
  const answer = await yoga.handleRequest(new yoga.fetchAPI.Request(url.href, init), context);
  response.setHeader(BOOKMARK_HEADER, (await graph.bookmarks()).join(','));
  reply(response, answer.status, answer.headers.get('content-type') ?? 'text/plain', await answer.text());
}
