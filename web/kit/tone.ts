import type { Component } from "solid-js";

export type Tone = "neutral" | "accent" | "good" | "info" | "warning" | "danger";

export type Icon = Component<{ size?: number; class?: string }>;
