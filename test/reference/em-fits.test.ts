import { testTier } from "./tiers.ts";

testTier("em", 3);
