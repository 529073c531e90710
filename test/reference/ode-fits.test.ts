import { testTier } from "./tiers.ts";

testTier("ode", 18);
