const definitions: { name: string; examples: any[] }[] = require('@octokit/webhooks-examples');

/** GitHub's example payloads for one webhook. */
export function examplesOf(webhook: string): any[] {
  return definitions.find(({ name }) => name === webhook)!.examples;
}

/** GitHub's example of an action, for another pull request and with changes to its snapshot. */
export function payload(action: string, number: number, snapshot: object = {}): any {
  const examples = examplesOf('pull_request');
  const example = examples.find((candidate) => candidate.action === action) ?? examples[0];
  return { ...example, action, number, pull_request: { ...example.pull_request, number, ...snapshot } };
}

/** A time on a day from 1 to 9, later than those in GitHub's examples. */
export const day = (number: number): string => `2024-05-0${number}T10:00:00.000Z`;
