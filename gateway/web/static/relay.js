document.getElementById("relay").submit();
