export const formulaOf = ([name, ...args]) => `${name}(${JSON.stringify(args).slice(1, -1)})`;
