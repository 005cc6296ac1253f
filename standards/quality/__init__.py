"""Control charts, uncertainty from a lab's own data, and proficiency scores."""
