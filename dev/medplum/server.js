import { createServer } from 'node:http';
import { parse } from 'node:querystring';
import { text } from 'node:stream/consumers';
import * as core from '@medplum/core';
import { readJson } from '@medplum/definitions';
import { FhirRouter, MemoryRepository } from '@medplum/fhir-router';

const [port, mode] = process.argv.slice(2);
core.indexStructureDefinitionBundle(readJson('fhir/r4/profiles-types.json'));
core.indexStructureDefinitionBundle(readJson('fhir/r4/profiles-resources.json'));
core.indexSearchParameterBundle(readJson('fhir/r4/search-parameters.json'));
// The store tests every resource against a search, and is 60 times as slow with an expression that covers all types.
for (const type of core.getResourceTypes()) {
  const parameters = core.getSearchParameters(type) ?? {};
  for (const [code, parameter] of Object.entries(parameters).filter(([, { base }]) => base?.length > 1)) {
    parameters[code] = { ...parameter, expression: core.getExpressionForResourceType(type, parameter.expression) };
  }
}
const router = new FhirRouter();
const store = new MemoryRepository();

async function answer(request) {
  const body = await text(request);
  const isForm = request.headers['content-type']?.includes('x-www-form-urlencoded');
  return router.handleRequest(
    {
      method: request.method,
      url: request.url.replace(/^\/fhir\/?/, '/'),
      pathname: '',
      params: {},
      query: {},
      headers: request.headers,
      body: isForm ? { ...parse(body) } : body && JSON.parse(body),
      config: { transactions: mode === 'transactions' },
    },
    store,
  );
}

const server = createServer(async (request, response) => {
  const [outcome, resource] = await answer(request).catch((error) => [core.normalizeOperationOutcome(error)]);
  response.writeHead(core.getStatus(outcome), { 'Content-Type': 'application/fhir+json' });
  response.end(JSON.stringify(resource ?? outcome));
});
server.keepAliveTimeout = 0;
server.listen(Number(port), '127.0.0.1', () => console.log(`ready http://127.0.0.1:${server.address().port}/fhir`));

// Never outlive whoever started it, even if they were killed.
const parent = process.ppid;
setInterval(() => process.ppid === parent || process.exit(), 1000);
