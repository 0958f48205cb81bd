"""The dashboard's entry point: navigation and nothing else."""

from pages.components.common.navigation import build_navigation

build_navigation().run()
