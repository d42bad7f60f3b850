"""The pages, API and commands for managers that draw on several subjects, and changes of rights."""
