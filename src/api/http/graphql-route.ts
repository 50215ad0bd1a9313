// Hands a request to Yoga, once its body has been read within the limits and is in UTF-8.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { YogaServerInstance } from 'graphql-yoga';
import type { RequestContext } from '../graphql';
import type { Reply } from './reply';
import { readWholeBody } from './request-body';

export async function graphqlRoute(
  request: IncomingMessage,
  response: ServerResponse,
  url: URL,
  yoga: YogaServerInstance<RequestContext, object>,
  context: RequestContext,
): Promise<Reply> {
  const body = await readWholeBody(request, context.session.graph.settings);
  const { accept = '*/*', 'content-type': type = '' } = request.headers;
  const init = { method: request.method ?? 'GET', headers: { accept, 'content-type': type }, body };
  const answer = await yoga.handleRequest(new yoga.fetchAPI.Request(url.href, init), context);
  // Errors in resolvers give 200. This is one that Yoga masked outside them, so its cause is lost.
  if (answer.status >= 500) context.onBug(new Error('Yoga failed.'));
  const allow = answer.headers.get('allow');
  if (allow) response.setHeader('allow', allow);
  return {
    status: answer.status,
    type: answer.headers.get('content-type') ?? 'text/plain',
    body: await answer.text(),
  };
}
