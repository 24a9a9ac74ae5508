import { useEffect, useState } from "react";

const SETTLING_MS = 1000;

/** False for a moment after `layout` changes, since a press may have been aimed at what was there before. Undefined while it loads. */
export function useSteady(layout: string | undefined): boolean {
  const [settled, setSettled] = useState(layout);
  if (settled === undefined && layout !== undefined) setSettled(layout);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(layout), SETTLING_MS);
    return () => clearTimeout(timer);
  }, [layout]);
  return settled === layout;
}
