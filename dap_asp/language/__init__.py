"""Reads text into syntax trees and programs. All that can be known without grounding is here."""
