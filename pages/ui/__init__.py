"""What the pages share. Streamlit lists only the files above this folder as pages."""
