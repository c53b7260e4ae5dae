export const playersCommand = async (): Promise<number> => 0;
export const applyCommand = playersCommand;
export const undoCommand = playersCommand;
