// Starts the service, and opens the doors of a range, four at a time, until a move fails. Prints the failures.
import { doorsService } from './doors';

async function main() {
  const [url, options, first, last] = process.argv.slice(2) as [string, string, string, string];
  const { jobs, open, close } = doorsService(url, JSON.parse(options));
  const report = (error: unknown) => console.log(String(error));
  let next = Number(first);
  async function openDoors() {
    while (next <= Number(last)) await open(next++);
  }
  await jobs.start().then(() => Promise.all([1, 2, 3, 4].map(() => openDoors().catch(report))), report);
  await close();
}
void main();
