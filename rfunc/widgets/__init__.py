"""The explorer and the study panel: their state, their panels, and the components that those use."""
