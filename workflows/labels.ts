/** The fit of the user's model, as a step and as that step's one model. */
export const startLabel = "start";

/** What follows the last step, and the model that the run hands back. */
export const finalLabel = "final";
