import type { Place } from "../../syntax/diagnostics.ts";

export interface Finding extends Place {
  code: string;
  /** What and how to fix it, without the place. */
  message: string;
}
