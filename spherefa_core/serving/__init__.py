"""What the dashboard's server keeps: the job queue, visitors' workspaces, limits and caches."""
