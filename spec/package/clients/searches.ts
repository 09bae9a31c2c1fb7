/** Queries that the service of all forms must echo. */
export const searches = [
  { type: 'name' as const, name: 'a&b' },
  { type: 'place' as const, towns: ['Oslo'], radius: 5 },
  { type: 'place' as const, towns: ['Oslo', 'St. Ives, Cornwall'], floors: [1, 2], radius: 5, open: false },
];
