import { helpUrl } from "../dist/lib/cli/site/address.js";

/** Every argument may be a range and every result may spill. */
const ANY_MATRIX = { type: "any", dimensionality: "matrix" };

/** The functions.json that describes the catalogue to Excel, for an add-in served from `baseUrl`. */
export function functionsMetadata(catalogue, baseUrl) {
  return {
    // Without this, one error in a range fails the whole call before it reaches us.
    allowErrorForDataTypeAny: true,
    functions: catalogue.map(({ name, description, parameters }) => ({
      id: name,
      name,
      description,
      helpUrl: helpUrl(name, baseUrl),
      options: { cancelable: true },
      parameters: parameters.map(parameterMetadata),
      result: ANY_MATRIX,
    })),
  };
}

function parameterMetadata({ name, description, optional, repeating }) {
  return {
    name,
    description,
    ...ANY_MATRIX,
    // Excel on the web installs no function at all if a repeating matrix is required.
    ...((optional || repeating) && { optional: true }),
    ...(repeating && { repeating: true }),
  };
}
