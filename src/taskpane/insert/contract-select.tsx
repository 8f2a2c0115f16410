import { makeStyles, Select } from "@fluentui/react-components";
import type { ReactElement } from "react";
import { PRICING_FUNCTIONS } from "../../sheet/pricing-functions.js";
import type { PricingFunction } from "../../sheet/pricing.js";

const useStyles = makeStyles({ select: { minWidth: 0, fontWeight: 600 } });

interface Props {
  readonly contract: PricingFunction;
  readonly onChange: (contract: PricingFunction) => void;
}

export function ContractSelect({ contract, onChange }: Props): ReactElement {
  const styles = useStyles();
  const groups = [...new Set(PRICING_FUNCTIONS.map(({ group }) => group))];
  return (
    <Select
      aria-label="Contract"
      title={contract.description}
      select={{ className: styles.select }}
      value={contract.name}
      onChange={(_, { value }) => onChange(PRICING_FUNCTIONS.find(({ name }) => name === value)!)}
    >
      {groups.map((heading) => (
        <optgroup key={heading} label={heading}>
          {PRICING_FUNCTIONS.filter(({ group }) => group === heading).map(({ name, title }) => (
            <option key={name} value={name}>
              {title}
            </option>
          ))}
        </optgroup>
      ))}
    </Select>
  );
}
