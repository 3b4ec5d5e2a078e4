import type { Place } from "../../syntax/diagnostics.ts";

export interface Finding extends Place {
  code: string;
  /** Says what is wrong and how to fix it, without the place. */
  message: string;
}
